// Works out what each function and entity may do, through any chain of calls.
#pragma once

#include "compiler/semantics/program.h"

namespace simc {

// Fills in the effects of functions, guards and entities, and marks what is written.
void find_effects(Program& program);

// These need the effects of the functions that are called.
Effects own_effects(const Expr& expr);  // without its operands
Effects effects_of(const Expr* expr);
Effects effects_of(Stmt* stmt);

// Whether the operation needs a check that C would not make.
bool is_checked_arithmetic(std::string_view op, const Type* type, const Expr& right);
bool is_checked_index(const Expr& expr);

// Marks a place, and those that it lies in, as written.
void mark_written(Expr& place);

}  // namespace simc

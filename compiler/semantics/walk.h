// Ways through the checked tree.
#pragma once

#include <functional>

#include "compiler/semantics/program.h"

namespace simc {

// Each visits a node before what it contains.
void for_each_stmt(Stmt* root, const std::function<void(Stmt&)>& visit);
void for_each_expr(Expr* root, const std::function<void(Expr&)>& visit);
void for_each_expr(Stmt* root, const std::function<void(Expr&)>& visit);

// The statement's own expressions, guards included, but not those of the statements inside it.
std::vector<Expr*> expressions_of(const Stmt& stmt);

// A place is a variable, or a field or element of a place. This gives what 'expr' is part of, or null.
Expr* enclosing_place(const Expr& expr);

// The variable that a place lies in. Null if 'expr' is no place, or lies in entities().
Variable* root_variable(const Expr& expr);

bool is_place(const Expr& expr);

// Whether the place lies in a container, and so may move.
bool lies_in_container(const Expr& expr);

// The operands that the operation itself changes.
std::vector<Expr*> written_operands(const Expr& expr);

}  // namespace simc

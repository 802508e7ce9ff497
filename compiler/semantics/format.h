// Checks a printf format against its arguments.
#pragma once

#include <span>

#include "compiler/diagnostics/diagnostics.h"
#include "compiler/semantics/program.h"

namespace simc {

void check_format(const Expr& pattern, std::span<Expr* const> arguments, Diagnostics& diagnostics);

}  // namespace simc

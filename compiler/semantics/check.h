// From syntax trees to the checked program.
#pragma once

#include <span>

#include "compiler/diagnostics/diagnostics.h"
#include "compiler/semantics/program.h"
#include "compiler/syntax/ast.h"

namespace simc {

// The program is whole only if no error was reported.
void check(std::span<const ast::Unit> units, Program& program, Diagnostics& diagnostics);

}  // namespace simc

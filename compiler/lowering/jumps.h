// Every variable starts at zero, even one whose declaration a 'goto' or a 'case' passes.
#pragma once

#include "compiler/semantics/program.h"

namespace simc {

// Zeroes such variables before the jump. They would otherwise keep what an earlier round of a loop left in them.
void zero_passed_variables(Program& program, Function& function);

}  // namespace simc

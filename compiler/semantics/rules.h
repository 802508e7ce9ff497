// The rules about what code may do, which can be checked only once the effects of all functions are known.
#pragma once

#include "compiler/diagnostics/diagnostics.h"
#include "compiler/semantics/program.h"

namespace simc {

void check_rules(const Program& program, Diagnostics& diagnostics);

}  // namespace simc

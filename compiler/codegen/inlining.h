// Which functions the C++ compiler is told to inline. Left alone, it takes their checks for work that is done often.
#pragma once

#include "compiler/semantics/program.h"

namespace simc {

bool is_worth_inlining(const Function& function);

}  // namespace simc

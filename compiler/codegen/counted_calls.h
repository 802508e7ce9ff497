// Which functions check, as they are called, that the calls are not too deep, too large or too many.
#pragma once

#include <set>

#include "compiler/semantics/program.h"

namespace simc {

std::set<const Function*> counted_functions(const Program& program);

}  // namespace simc

// How much stack the generated functions need, which matters only under a limit on address space.
#pragma once

#include <cstdint>

#include "compiler/semantics/program.h"

namespace simc {

// An estimate, in bytes, for the function that needs most. Small values are not counted.
std::int64_t largest_frame(const Program& program);

// The bytes that one call takes for values of a page or more.
std::int64_t large_values_in(const Function& function);

}  // namespace simc

// Lets the standard library name the model's lines, as runtime/model/origins.h describes.
//
// In a library function, __origin() is the model's call that led there. In a library entity it is the model's 'new'.
// Both become a hidden last parameter, which only the functions that need it get.
#pragma once

#include "compiler/semantics/program.h"

namespace simc {

// The name of the hidden parameter. A library message may have such a field, for when it reaches the wrong entity.
constexpr std::string_view origin_name = "__origin";

void pass_origins(Program& program);

}  // namespace simc

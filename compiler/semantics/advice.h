// What users of C, C++ and Python reach for, and what stands in its place. Each gives "" if it has nothing to say.
#pragma once

#include <string>
#include <string_view>

#include "compiler/semantics/types.h"

namespace simc {

std::string advice_on_name(std::string_view name);
std::string advice_on_type(std::string_view name);
std::string advice_on_member(const Type* owner, std::string_view name);

}  // namespace simc

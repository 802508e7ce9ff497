// Breaks the long lines of the generated file.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace simc {

// The same C++, in lines of at most 'width' where it has places to break. All but the first begin with some spaces.
std::vector<std::string> wrapped(std::string_view line, std::size_t width);

}  // namespace simc

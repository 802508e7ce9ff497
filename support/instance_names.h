// The name of a generic type's instance, such as 'pair<int, unsigned long>', has commas and spaces of its own.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace sim {

// Whether the text stops inside a '<>'.
inline bool is_unfinished_name(std::string_view text) {
  return std::ranges::count(text, '<') > std::ranges::count(text, '>');
}

// However their commas and spaces were typed.
inline bool is_same_name(std::string a, std::string b) {
  for (std::string* name : {&a, &b}) std::erase_if(*name, [](char letter) { return letter == ' ' || letter == ','; });
  return a == b;
}

}  // namespace sim

// Small jobs on text.
#pragma once

#include <strings.h>

#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>
#include <vector>

namespace sim {

// Empty parts count, so there is always at least one.
inline std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

// In any case.
inline bool has_extension(const std::string& path, std::string_view extension) {
  return path.size() >= extension.size() &&
         strcasecmp(path.c_str() + (path.size() - extension.size()), extension.data()) == 0;
}

// As report() prints it.
inline std::string number_text(double value) {
  if (std::isnan(value)) return "nan";
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general, 10).ptr};
}

}  // namespace sim

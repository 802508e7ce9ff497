// The value of an option that takes a whole number.
#pragma once

#include <charconv>
#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/system/exit.h"

namespace sim {

// Throws UsageError.
inline std::uint64_t read_count(const std::string& option, std::string_view text, std::uint64_t least = 0,
                                std::uint64_t most = UINT64_MAX) {
  std::uint64_t value = 0;
  const auto [end, problem] = std::from_chars(text.begin(), text.end(), value);
  if (problem == std::errc{} && end == text.end() && value >= least && value <= most) return value;
  const std::string range = most == UINT64_MAX ? "" : " from " + std::to_string(least) + " to " + std::to_string(most);
  throw UsageError(option + " takes a whole number" + range + ", not '" + std::string(text) + "'");
}

}  // namespace sim

// The values of numbers, characters and strings as C writes them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "compiler/diagnostics/diagnostics.h"

namespace simc {

struct NumberLiteral {
  bool is_real = false;
  int bits = 32;
  bool is_signed = true;
  std::uint64_t integer = 0;
  double real = 0;
};

std::optional<NumberLiteral> read_number(const std::string& text, const Location& location, Diagnostics& diagnostics);

// These take the token with its quotes.
std::string read_text(std::string_view quoted, const Location& location, Diagnostics& diagnostics);
std::int64_t read_character(std::string_view quoted, const Location& location, Diagnostics& diagnostics);

}  // namespace simc

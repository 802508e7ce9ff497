#include "compiler/syntax/literals.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdlib>

#include "support/encoding.h"

namespace simc {
namespace {

std::optional<NumberLiteral> read_real(const std::string& text) {
  char* end = nullptr;
  NumberLiteral literal{.is_real = true, .bits = 64, .real = std::strtod(text.c_str(), &end)};
  const std::string_view suffix = end;
  if (suffix == "f") {
    literal.bits = 32;
    literal.real = std::strtof(text.c_str(), nullptr);
  }
  return suffix.empty() || suffix == "f" || suffix == "l" ? std::optional(literal) : std::nullopt;
}

// The first type that holds the value, as in C.
void choose_type(NumberLiteral& literal, std::string_view suffix, bool is_decimal) {
  const bool says_unsigned = suffix.find('u') != std::string_view::npos;
  const bool says_long = suffix.find('l') != std::string_view::npos;
  const std::uint64_t largest_short = says_unsigned || !is_decimal ? UINT32_MAX : INT32_MAX;
  literal.bits = says_long || literal.integer > largest_short ? 64 : 32;
  literal.is_signed = !says_unsigned && literal.integer >> (literal.bits - 1) == 0;
}

// Reads up to 'most' digits from the front of 'rest'.
std::optional<char32_t> take_digits(std::string_view& rest, int base, std::size_t most) {
  std::uint32_t value = 0;
  const auto [end, problem] = std::from_chars(rest.data(), rest.data() + std::min(most, rest.size()), value, base);
  rest.remove_prefix(static_cast<std::size_t>(end - rest.data()));
  return problem == std::errc{} ? std::optional<char32_t>(value) : std::nullopt;
}

// 'rest' begins just after a backslash.
bool take_escape(std::string_view& rest, std::string& text) {
  constexpr std::string_view letters = "abefnrtv\\'\"?";
  constexpr std::string_view meanings = "\a\b\x1b\f\n\r\t\v\\'\"?";
  const char letter = rest.empty() ? '\0' : rest[0];
  const bool is_octal = letter >= '0' && letter <= '7';
  if (!is_octal && !rest.empty()) rest.remove_prefix(rest.starts_with("\r\n") ? 2 : 1);
  if (letter == '\n' || letter == '\r') return true;
  if (is_octal || letter == 'x') {
    const std::optional<char32_t> byte = is_octal ? take_digits(rest, 8, 3) : take_digits(rest, 16, 2);
    text += static_cast<char>(byte.value_or(0));
    return byte.has_value();
  }
  if (letter == 'u' || letter == 'U') {
    const char32_t code = take_digits(rest, 16, letter == 'u' ? 4 : 8).value_or(UINT32_MAX);
    sim::append_utf8(text, code);
    return code <= 0x10FFFF;
  }
  const std::size_t found = letters.find(letter);
  text += found == std::string_view::npos ? letter : meanings[found];
  return found != std::string_view::npos;
}

}  // namespace

std::optional<NumberLiteral> read_number(const std::string& text, const Location& location, Diagnostics& diagnostics) {
  std::string lower = text;
  std::ranges::transform(lower, lower.begin(), [](char letter) { return static_cast<char>(std::tolower(letter)); });
  const int base = lower.starts_with("0x") ? 16 : lower.starts_with("0b") ? 2 : lower.starts_with('0') ? 8 : 10;

  std::optional<NumberLiteral> literal;
  bool too_large = false;
  if (lower.find_first_of(base == 16 ? ".p" : ".e") != std::string::npos) {
    literal = read_real(lower);
    too_large = literal && std::isinf(literal->real);
  } else {
    NumberLiteral whole;
    const char* const last = lower.data() + lower.size();
    const auto [end, problem] =
        std::from_chars(lower.data() + (base == 16 || base == 2 ? 2 : 0), last, whole.integer, base);
    const std::string_view suffix(end, last);
    const std::initializer_list<std::string_view> suffixes{"", "u", "l", "ul", "lu", "ll", "ull", "llu"};
    too_large = problem == std::errc::result_out_of_range;
    choose_type(whole, suffix, base == 10);
    if (problem == std::errc{} && std::ranges::find(suffixes, suffix) != suffixes.end()) literal = whole;
  }
  if (literal && !too_large) return literal;
  diagnostics.report(too_large ? Problem::number_too_large : Problem::bad_number, location, {text});
  return std::nullopt;
}

std::string read_text(std::string_view quoted, const Location& location, Diagnostics& diagnostics) {
  std::string text;
  for (std::string_view rest = quoted.substr(1, quoted.size() - 2); !rest.empty();) {
    const std::string_view start = rest;
    rest.remove_prefix(1);
    if (start[0] != '\\') {
      text += start[0];
    } else if (!take_escape(rest, text)) {
      diagnostics.report(Problem::bad_escape, location, {std::string(start.substr(0, start.size() - rest.size()))});
    }
  }
  return text;
}

std::int64_t read_character(std::string_view quoted, const Location& location, Diagnostics& diagnostics) {
  const std::string text = read_text(quoted, location, diagnostics);
  if (text.size() != 1) diagnostics.report(Problem::bad_character, location);
  return static_cast<std::int8_t>(text.empty() ? 0 : text[0]);
}

}  // namespace simc

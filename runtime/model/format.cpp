// printf for a model. The compiler has checked the pattern, and the arguments carry their own types.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <string>

#include "runtime/model/string.h"

namespace sim {
namespace {

struct Conversion {
  std::string flags;
  int width = 0;
  int precision = -1;
  char letter = '%';
};

// Keeps the length of one field within what snprintf can count.
constexpr long widest = 1 << 28;

int read_count(const char*& pattern, const Argument*& arguments) {
  if (*pattern == '*') {
    ++pattern;
    return static_cast<int>(std::clamp((arguments++)->as_signed, -widest, widest));
  }
  long count = 0;
  for (; *pattern >= '0' && *pattern <= '9'; ++pattern) count = std::min(count * 10 + (*pattern - '0'), widest);
  return static_cast<int>(count);
}

Conversion read_conversion(const char*& pattern, const Argument*& arguments) {
  Conversion conversion;
  const std::size_t flags = std::strspn(pattern, "-+ #0");
  conversion.flags.assign(pattern, flags);
  pattern += flags;
  conversion.width = read_count(pattern, arguments);
  if (*pattern == '.') conversion.precision = read_count(++pattern, arguments);
  pattern += std::strspn(pattern, "hlLjzt");
  conversion.letter = *pattern++;
  return conversion;
}

template <class Value>
void append_number(String& out, const Conversion& conversion, const char* length, Value value) {
  const std::string pattern = "%" + conversion.flags + "*.*" + length + conversion.letter;
  const long start = out.size();
  for (long room = 32;;) {
    out.grow_to(start + room);
    const long needed = std::snprintf(reinterpret_cast<char*>(&out[start]), static_cast<std::size_t>(room),
                                      pattern.c_str(), conversion.width, conversion.precision, value);
    if (needed < room) return out.shrink_to(start + std::max(needed, 0L));
    room = needed + 1;
  }
}

void append_text(String& out, const Conversion& conversion, const String& text, long length) {
  const bool to_the_left = conversion.width < 0 || conversion.flags.find('-') != std::string::npos;
  if (to_the_left) out.append(text.begin(), length);
  const long padding = std::max(std::abs(conversion.width) - length, 0L);
  out.resize(out.size() + padding, ' ', "", "");
  if (!to_the_left) out.append(text.begin(), length);
}

void append_value(String& out, Conversion conversion, const Argument& value) {
  switch (conversion.letter) {
    case 's': {
      const long size = value.text->size();
      return append_text(out, conversion, *value.text,
                         conversion.precision < 0 ? size : std::min<long>(size, conversion.precision));
    }
    case 'c':
      return append_text(out, conversion, string_of(static_cast<signed char>(value.as_signed)), 1);
    case 'd':
    case 'i':
      if (!value.is_unsigned || value.as_signed >= 0) return append_number(out, conversion, "l", value.as_signed);
      conversion.letter = 'u';
      [[fallthrough]];
    case 'u':
    case 'o':
    case 'x':
    case 'X':
      return append_number(out, conversion, "l", value.as_unsigned);
    default:
      // The sign of a NaN depends on the processor and on what the C++ compiler folded.
      return append_number(out, conversion, "", std::isnan(value.real) ? std::fabs(value.real) : value.real);
  }
}

}  // namespace

String format_arguments(const char* pattern, const Argument* arguments) {
  String out;
  while (true) {
    const std::size_t plain = std::strcspn(pattern, "%");
    out.append(reinterpret_cast<const signed char*>(pattern), static_cast<long>(plain));
    pattern += plain;
    if (*pattern++ == '\0') return out;
    const Conversion conversion = read_conversion(pattern, arguments);
    if (conversion.letter == '%') {
      out.push_back('%');
    } else {
      append_value(out, conversion, *arguments++);
    }
  }
}

}  // namespace sim

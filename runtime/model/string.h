// The model's string, and the formatting behind printf.
#pragma once

#include "runtime/model/vector.h"

namespace sim {

class String : public Vector<signed char> {
 public:
  String() = default;
  String(const char* text, long size);

  // Out of line, since strings are seldom on a fast path and a model has many.
  String(const String& other);
  String(String&& other) noexcept = default;
  String& operator=(const String& other);
  String& operator=(String&& other) noexcept;
  ~String();

  template <long Size>
  String(const char (&literal)[Size]) : String(literal, Size - 1) {}

  const char* text() const { return reinterpret_cast<const char*>(begin()); }

  // Where 'part' first occurs at or after 'from', or -1.
  long find(const String& part, long from = 0) const;
  String substr(long from, const char* name, Site site) const;
  String substr(long from, long count, const char* name, Site site) const;

  // For a map.
  unsigned long digest() const;

  String& operator+=(const String& tail);
  friend String operator+(String head, const String& tail);

  friend bool operator==(const String& a, const String& b) { return a.compare(b) == 0; }
  friend bool operator<(const String& a, const String& b) { return a.compare(b) < 0; }
  friend bool operator>(const String& a, const String& b) { return b < a; }
  friend bool operator<=(const String& a, const String& b) { return !(b < a); }
  friend bool operator>=(const String& a, const String& b) { return !(a < b); }

 private:
  int compare(const String& other) const;
};

String string_of(signed char letter);

// One value to be formatted. The compiler has checked it against its conversion.
struct Argument {
  Argument() = default;
  Argument(int value) : as_unsigned(static_cast<unsigned>(value)), as_signed(value) {}
  Argument(unsigned value) : as_unsigned(value), as_signed(value) {}
  Argument(long value) : as_unsigned(static_cast<unsigned long>(value)), as_signed(value) {}
  Argument(unsigned long value) : as_unsigned(value), as_signed(static_cast<long>(value)), is_unsigned(true) {}
  Argument(double value) : real(value) {}
  Argument(const String& value) : text(&value) {}

  unsigned long as_unsigned = 0;
  long as_signed = 0;
  bool is_unsigned = false;
  double real = 0;
  const String* text = nullptr;
};

String format_arguments(const char* pattern, const Argument* arguments);

template <class... Values>
String format(const char* pattern, const Values&... values) {
  const Argument arguments[sizeof...(Values) + 1] = {Argument(values)...};
  return format_arguments(pattern, arguments);
}

[[noreturn, gnu::cold]] void fail_with(Site site, const String& text);

// The number that all of 'text' spells, or NaN.
double parse_number(const String& text);

}  // namespace sim

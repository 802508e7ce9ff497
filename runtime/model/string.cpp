#include "runtime/model/string.h"

#include <algorithm>
#include <charconv>
#include <limits>

#include "runtime/model/text.h"

namespace sim {

String::String(const char* text, long size) { append(reinterpret_cast<const signed char*>(text), size); }

String::String(const String& other) = default;
String& String::operator=(const String& other) = default;
String& String::operator=(String&& other) noexcept = default;
String::~String() = default;

long String::find(const String& part, long from) const {
  const std::size_t found = view(*this).find(view(part), static_cast<std::size_t>(std::max(from, 0L)));
  return found == std::string_view::npos ? -1 : static_cast<long>(found);
}

String String::substr(long from, const char* name, Site site) const { return substr(from, size(), name, site); }

String String::substr(long from, long count, const char* name, Site site) const {
  if (from != size()) check_index(from, size(), name, site);
  if (count < 0) fail(site, "the length given to substr is negative");
  return {text() + from, std::min(count, size() - from)};
}

unsigned long String::digest() const { return std::hash<std::string_view>()(view(*this)); }

String& String::operator+=(const String& tail) {
  if (&tail == this) return *this = *this + tail;
  append(tail.begin(), tail.size());
  return *this;
}

String operator+(String head, const String& tail) {
  head.append(tail.begin(), tail.size());
  return head;
}

int String::compare(const String& other) const { return view(*this).compare(view(other)); }

String string_of(signed char letter) {
  String text;
  text.push_back(letter);
  return text;
}

double parse_number(const String& text) {
  std::string_view digits = view(text);
  if (digits.starts_with('+') && !digits.starts_with("+-")) digits.remove_prefix(1);
  double value = 0;
  const auto [end, problem] = std::from_chars(digits.begin(), digits.end(), value);
  return problem == std::errc{} && end == digits.end() ? value : std::numeric_limits<double>::quiet_NaN();
}

}  // namespace sim

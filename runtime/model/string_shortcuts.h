// Two common uses of strings, without the temporaries whose clean-up is slow to compile.
#pragma once

#include "runtime/model/string.h"

namespace sim {

[[gnu::noinline]] inline String joined(const String& head, const char* tail, long size) {
  return head + String(tail, size);
}

// head + "tail"
template <long Size>
String joined(const String& head, const char (&tail)[Size]) {
  return joined(head, tail, Size - 1);
}

[[noreturn, gnu::cold, gnu::noinline]] inline void fail_with(Site site, const char* pattern,
                                                             const Argument* arguments) {
  fail_with(site, format_arguments(pattern, arguments));
}

// error(pattern, values...)
template <class... Values>
[[noreturn, gnu::always_inline]] inline void fail_formatted(Site site, const char* pattern, const Values&... values) {
  const Argument arguments[sizeof...(Values) + 1] = {Argument(values)...};
  fail_with(site, pattern, arguments);
}

}  // namespace sim

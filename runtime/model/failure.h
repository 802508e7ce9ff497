// Model errors. Each function here abandons the running event; the engine decides whether the error is ever seen.
#pragma once

namespace sim {

static_assert(sizeof(int) == 4 && sizeof(long) == 8, "a model's int has 32 bits and its long 64");

// "file:line:column", as a string literal.
using Site = const char*;

// Thrown out of the event that went wrong. The worker keeps the message.
struct ModelError {
  bool names_calls = false;
  int calls = 0;  // that it has come out of, but for one that could not even begin
};

// A function passes each ModelError on through this, so knowing who called costs nothing until one is thrown.
[[noreturn, gnu::cold]] void rethrow_to_caller(ModelError& error, Site called_from);

[[noreturn, gnu::cold]] void fail(Site site, const char* text);
[[noreturn, gnu::cold]] void fail_depth(Site site);
[[noreturn, gnu::cold]] void fail_stack(Site site);
[[noreturn, gnu::cold]] void fail_index(Site site, const char* name, long index, long size);
[[noreturn, gnu::cold]] void fail_empty(Site site, const char* name);
[[noreturn, gnu::cold]] void fail_resize(Site site, const char* name, long size);
[[noreturn, gnu::cold]] void fail_shift(Site site, long count, int bits);
[[noreturn, gnu::cold]] void fail_conversion(Site site, double value, const char* type);
[[noreturn, gnu::cold]] void fail_no_message(Site site, const char* type, long position, long size);

inline void check(bool holds, const char* text, Site site) {
  if (!holds) fail(site, text);
}

inline void check_index(long index, long size, const char* name, Site site) {
  if (static_cast<unsigned long>(index) >= static_cast<unsigned long>(size)) fail_index(site, name, index, size);
}

inline void check_not_empty(long size, const char* name, Site site) {
  if (size == 0) fail_empty(site, name);
}

}  // namespace sim

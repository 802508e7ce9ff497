// Warnings, and how the standard library points at the model. An origin is a number that says which line of the model
// called the library, and in what type of entity. It is cheap to send and to keep, and means the same on every rank.
#pragma once

#include "runtime/model/event.h"
#include "runtime/model/string.h"

namespace sim {

struct Origin {
  static constexpr long endless_bit = 1L << 32;
  static constexpr int type_shift = 33;

  // 'place' counts from 1 in the model's table of places. A place alone is an origin too, with no type.
  static constexpr long of(TypeId type, int place, bool is_in_endless_loop) {
    return long{type} << type_shift | (is_in_endless_loop ? endless_bit : 0) | place;
  }

  static constexpr int place(long origin) { return static_cast<int>(origin); }
  static constexpr TypeId type(long origin) { return static_cast<TypeId>(origin >> type_shift); }
  static constexpr bool is_in_endless_loop(long origin) { return (origin & endless_bit) != 0; }
};

// As "patient#7", for the entity that made the call.
[[gnu::cold]] String name_of(Ename entity, long origin);

[[noreturn, gnu::cold]] void fail_at_origin(long origin, const String& text);
[[gnu::cold]] void warn_at_origin(long origin, const String& text);
[[gnu::cold]] void warn(Site site, const String& text);

// Whether there is a time limit, or anything that could stop the run.
[[gnu::cold]] bool run_has_end();

// For wrap-up. Whether nothing was left to happen, even after the limit.
[[gnu::cold]] bool has_run_out();

// For wrap-up. False for all after a plain stop(), since what an entity sent last may then not have arrived.
[[gnu::cold]] bool has_ended(Ename entity);

}  // namespace sim

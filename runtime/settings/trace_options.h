// Which events --trace shows, and in what form.
#pragma once

#include <string>
#include <vector>

#include "runtime/model/arithmetic.h"
#include "runtime/model/event.h"

namespace sim {

struct TraceOptions {
  // "server#3" has both parts, and "#3" only the number. A type comes with those that extend it.
  struct Entities {
    std::vector<TypeId> types;
    std::string number;
  };

  // An empty list lets everything through.
  std::vector<Entities> entities;
  std::vector<TypeId> events;  // of their payloads
  double from = 0;
  double to = infinity;

  std::string followed;  // part of the line of the first event to show
  long depth = __LONG_MAX__;
  int level = 2;  // the highest that a 'trace' statement gets

  bool is_json = false;
  double nanoseconds_in_unit = 1e9;  // of the model's clock

  // Whether what to write depends on other events, so that only the reader of the notes can tell.
  bool needs_causes() const { return is_json || !followed.empty(); }
};

}  // namespace sim

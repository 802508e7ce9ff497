// --trace-follow: finds one event, and then those that it causes.
#pragma once

#include <map>

#include "runtime/observe/seen_event.h"
#include "runtime/settings/trace_options.h"

namespace sim {

class Follower {
 public:
  // How many causes lie between the first event and this one; nothing if it is not followed.
  using Depth = std::optional<long>;

  Follower(const Model& model, const TraceOptions& options) : model_(model), options_(options) {}

  // An event that takes a followed message from its buffer is as deep as that message, and gets a line that says so.
  Depth follow(SeenEvent& event, Depth cause);

  bool has_found_start() const { return has_found_start_; }

 private:
  struct Buffered {
    long position;
    long depth;
    double arrival;
  };

  std::optional<Buffered> take(EntityId entity, const TakenNote& taken);

  const Model& model_;
  const TraceOptions& options_;
  bool has_found_start_ = false;
  std::map<std::pair<EntityId, TypeId>, std::vector<Buffered>> buffers_;  // only the followed messages
};

}  // namespace sim

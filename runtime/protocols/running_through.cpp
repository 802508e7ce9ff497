#include "runtime/protocols/running_through.h"

#include <algorithm>

namespace sim {

RunningThrough::RunningThrough(Worker& worker, bool is_allowed) : worker_(worker) {
  worker.through_until_ = is_allowed ? worker.end().time : 0;
  worker.lists_throughs_ = worker.simulation().options().shows_counts();
  worker.defer_shortage(is_allowed);
}

RunningThrough::~RunningThrough() {
  worker_.defer_shortage(false);
  worker_.report_shortage();
  const auto is_past_end = [this](const EventKey& key) { return worker_.end() < key; };
  worker_.executed() += std::exchange(worker_.holds_passed_, 0);
  worker_.executed() -= static_cast<unsigned long>(std::ranges::count_if(worker_.throughs_, is_past_end));
  worker_.set_last_activity(std::max(worker_.last_activity(), worker_.furthest_));
  worker_.through_until_ = 0;
}

// No error can still come before the event that resumed the entity.
void Context::list_through() {
  if (throughs_.size() == throughs_.capacity()) {
    const EventKey* kept = std::remove_if(throughs_.begin(), throughs_.end(),
                                          [this](const EventKey& key) { return key.time < resumed_at_; });
    throughs_.shrink_to(kept - throughs_.begin());
    throughs_.reserve(2 * throughs_.size() + 1024);
  }
  throughs_.push_back({now_.time, now_.sender, 0, now_.phase});
}

}  // namespace sim

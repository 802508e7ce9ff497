// How far a worker may go, and why no further.
#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "runtime/core/keys.h"

namespace sim {

struct Failure {
  EventKey key;
  std::string message;
};

class RunEnd {
 public:
  // The last key that may run. It falls with stop(), with a model error and for a pause.
  const EventKey& key() const { return key_; }
  void lower_to(const EventKey& key) { key_ = std::min(key_, key); }

  // Where this worker's entities have ended the whole run.
  const EventKey& stop() const { return stop_; }
  void stop_at(const EventKey& key) { lower_to(stop_ = std::min(stop_, key)); }

  // Where the present leg is to end.
  double pause() const { return pause_; }
  void pause_at(double time) {
    pause_ = std::min(pause_, time);
    lower_to(end_of(time));
  }

  void begin_leg(const EventKey& limit, const EventKey& stop, double pause) {
    key_ = limit;
    stop_at(stop);
    pause_ = infinity;
    pause_at(pause);
  }

  // The earliest model error. Events need not run in order, so a later one may be met first.
  const std::optional<Failure>& error() const { return error_; }
  bool has_failed_at(const EventKey& key) const { return error_ && error_->key == key; }
  void fail_at(const EventKey& key, const std::string& message) {
    if (!error_ || key < error_->key) error_ = Failure{key, message};
    stop_at(key);
  }

 private:
  EventKey key_ = no_limit;
  EventKey stop_ = no_limit;
  double pause_ = infinity;
  std::optional<Failure> error_;
};

}  // namespace sim

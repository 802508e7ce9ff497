#include "runtime/protocols/optimistic/lazy_cancellation.h"

#include <algorithm>
#include <string>

namespace sim {
namespace {

constexpr unsigned long events_in_trial = 64;
constexpr unsigned long longest_pause = 1 << 16;

std::string packed(const ValueType& type, const void* value) {
  struct Text final : Packer {
    void write(const void* from, unsigned long size) override { bytes.append(static_cast<const char*>(from), size); }
    std::string bytes;
  } text;
  pack_value(type, text, value);
  return std::move(text.bytes);
}

}  // namespace

LazyCancellation::LazyCancellation(Worker& worker, bool is_allowed) : worker_(worker), is_allowed_(is_allowed) {}

bool LazyCancellation::park(Event& cause, std::span<Event* const> sent) {
  if (!is_allowed_ || sent.empty()) return false;
  if (left_of_pause_ > 0) {
    --left_of_pause_;
    return false;
  }
  cause.marks |= mark_has_parked;
  for (Event* event : sent) event->marks |= mark_parked;
  std::pmr::vector<Event*>& parked = parked_[&cause];
  parked.assign(sent.begin(), sent.end());
  std::ranges::sort(parked, {}, &Event::count);
  return true;
}

// Padding may differ, which only costs a cancellation.
bool LazyCancellation::is_same(const Event& a, const Event& b) const {
  if (!(a.key() == b.key() && a.type == b.type && a.target == b.target && a.target.home == b.target.home &&
        (a.kind == EventKind::timeout || a.kind == EventKind::start || a.site == b.site)))
    return false;
  const ValueType& type = worker_.types().payload(a.type);
  return type.is_empty || packed(type, a.payload()) == packed(type, b.payload());
}

void LazyCancellation::settle(Event& cause, std::span<Event*> sent, std::vector<Event*>& to_cancel) {
  std::pmr::vector<Event*>& parked = parked_.at(&cause);
  auto old = parked.begin();
  for (Event*& again : sent) {
    while (old != parked.end() && (*old)->count < again->count) ++old;
    if (old == parked.end() || (again->marks & mark_processed) != 0 || !is_same(**old, *again)) continue;
    worker_.release(std::exchange(again, std::exchange(*old++, nullptr)));
    ++hits_;
  }
  std::erase(parked, nullptr);
  misses_ += parked.size();
  give_up(cause, to_cancel);
  adapt();
}

void LazyCancellation::give_up(Event& cause, std::vector<Event*>& to_cancel) {
  cause.marks &= ~mark_has_parked;
  const auto parked = parked_.extract(&cause);
  to_cancel.insert(to_cancel.end(), parked.mapped().begin(), parked.mapped().end());
}

void LazyCancellation::give_up_all(std::vector<Event*>& to_cancel) {
  while (!parked_.empty()) give_up(*parked_.begin()->first, to_cancel);
}

void LazyCancellation::adapt() {
  const unsigned long hits = hits_ - judged_hits_;
  const unsigned long misses = misses_ - judged_misses_;
  if (hits + misses < events_in_trial) return;
  judged_hits_ = hits_;
  judged_misses_ = misses_;
  left_of_pause_ = pause_ = hits >= misses ? 0 : std::min(2 * pause_ + events_in_trial, longest_pause);
}

void LazyCancellation::add_counters(Counters& counters) const {
  counters["lazy_hits"] += static_cast<double>(hits_);
  counters["lazy_misses"] += static_cast<double>(misses_);
}

}  // namespace sim

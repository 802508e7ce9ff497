#include "runtime/protocols/steps.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <new>
#include <numeric>

namespace sim {
namespace {

constexpr std::size_t least_memory = 8 << 10;

// The distances between drafts must fit in an int.
constexpr std::size_t most_memory = 256 << 20;

// Null if memory is short. What does not fit then goes the long way, which reports any real shortage.
char* try_allocating(MemoryAccount& account, std::size_t bytes) {
  if (!account.take(bytes)) return nullptr;
  char* memory = new (std::nothrow) char[bytes + NextStep::largest_draft];
  if (memory == nullptr) account.give_back(bytes);
  return memory;
}

}  // namespace

Steps::Steps(Worker& worker, bool is_wanted) : worker_(worker) {
  if (is_wanted && !worker.context().checks_sends() && worker.context().has_step_after(0)) move_to_front(least_memory);
}

Steps::~Steps() {
  worker_.memory().give_back(static_cast<std::size_t>(limit_ - memory_.get()));
  worker_.context().next_step() = {};
}

// Leaves room for a step that is three times as wide as this one.
void Steps::move_to_front(std::size_t wanted) {
  NextStep& next = worker_.context().next_step();
  const auto used = static_cast<std::size_t>(next.end - next.begin);
  wanted = std::min(std::bit_ceil(std::max(wanted, 4 * used)), most_memory);
  std::unique_ptr<char[]> old;
  const auto had = static_cast<std::size_t>(limit_ - memory_.get());
  if (char* larger = wanted > had ? try_allocating(worker_.memory(), wanted) : nullptr) {
    worker_.memory().give_back(had);
    old = std::exchange(memory_, std::unique_ptr<char[]>(larger));
    middle_ = memory_.get() + wanted / 2;
    limit_ = memory_.get() + wanted;
  }
  if (used != 0) std::memmove(memory_.get(), next.begin, used);
  next.begin = memory_.get();
  next.end = next.begin + used;
  if (!next.is_closed()) next.limit = limit_;
}

// What did not fit has gone the long way, and then the drafts must join it. So this is where a lack of room shows.
void Steps::spill() {
  NextStep& next = worker_.context().next_step();
  spill(draft_at(next.begin), draft_at(next.end), next.time, next.phase);
  const auto used = static_cast<std::size_t>(next.end - next.begin);
  next.begin = next.end;
  if (used != 0) move_to_front(4 * used);
}

void Steps::spill(Event* first, Event* end, double time, unsigned phase) {
  for (Event* draft = first; draft != end; draft = after(draft)) {
    const std::size_t size = sizeof(Event) + worker_.types().payload(draft->type).size;
    auto* event = static_cast<Event*>(std::memcpy(worker_.pool().allocate(size), draft, size));
    event->time = time;
    event->phase = phase;
    event->serial = 0;
    worker_.context().add_scheduled(event);
  }
}

// By sender alone, since each one's drafts are in order already. Returns the new first.
Event* Steps::sort(Event* first, Event* end) {
  places_.clear();
  EntityId differing = 0;
  for (Event* draft = first; draft != end; draft = after(draft)) {
    places_.push_back({draft->sender, draft});
    differing |= draft->sender ^ first->sender;
  }

  constexpr int digit_bits = 8;
  constexpr std::size_t worth_a_pass = 16;
  const auto passes = static_cast<std::size_t>((std::bit_width(differing) + digit_bits - 1) / digit_bits);
  if (places_.size() < passes * worth_a_pass) {
    std::ranges::sort(places_, [](const Place& a, const Place& b) {
      return a.sender != b.sender ? a.sender < b.sender : a.draft < b.draft;
    });
  } else {
    sorted_.resize(places_.size());
    for (int shift = 0; differing != 0; shift += digit_bits, differing >>= digit_bits) {
      const auto digit = [shift](const Place& place) { return (place.sender >> shift) % (1U << digit_bits); };
      std::array<unsigned, 1U << digit_bits> starts{};
      for (const Place& place : places_) ++starts[digit(place)];
      std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
      for (const Place& place : places_) sorted_[starts[digit(place)]++] = place;
      places_.swap(sorted_);
    }
  }

  Event* following = end;
  std::for_each(places_.rbegin(), places_.rend(),
                [&](const Place& place) { link(place.draft, std::exchange(following, place.draft)); });
  return following;
}

}  // namespace sim

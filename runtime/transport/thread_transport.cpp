#include "runtime/transport/thread_transport.h"

#include <array>
#include <atomic>
#include <chrono>
#include <deque>
#include <mutex>
#include <thread>

#include "runtime/system/cores.h"
#include "runtime/transport/mailbox.h"

namespace sim {
namespace {

constexpr int fewest_spins = 64;

struct Seat {
  Mailbox mailbox;

  // The number of rounds joined. It publishes the summary; rounds alternate between the two, since a worker may be
  // one round ahead of a reader but never two.
  alignas(cache_line) std::atomic<unsigned long> rounds = 0;
  std::array<Summary, 2> summaries;

  // Set by the owner before it sleeps, cleared by whoever wakes it. All accesses are sequentially consistent, so
  // either the sleeper sees the news or the waker sees the sleeper.
  alignas(cache_line) std::atomic<int> asleep = 0;

  void wake() {
    if (asleep.load() != 0 && asleep.exchange(0) != 0) asleep.notify_one();
  }
};

struct Hub {
  explicit Hub(int workers)
      : seats(static_cast<std::size_t>(workers)), spins(workers <= available_cores() ? 4000 : 0) {}

  std::vector<Seat> seats;
  int spins;  // with more workers than cores, the one waited for may need this core

  std::atomic<bool> end_announced = false;  // lets workers look without the lock
  std::mutex end_lock;                      // guards 'end'
  EventKey end = no_limit;
};

class alignas(cache_line) ThreadTransport final : public Transport {
 public:
  ThreadTransport(Hub& hub, int index) : hub_(hub), own_(hub.seats[static_cast<std::size_t>(index)]) {}

  void send(int worker, std::span<const char> batch) override {
    Seat& seat = hub_.seats[static_cast<std::size_t>(worker)];
    seat.mailbox.put(batch);
    seat.wake();
  }

  bool receive(std::vector<char>& batches) override { return own_.mailbox.take(batches); }

  void join_round(const Summary& summary) override {
    own_.summaries[++rounds_ % 2] = summary;
    own_.rounds = rounds_;
    seen_joined_ = 0;
    if (!round_is_complete()) return;
    for (Seat& seat : hub_.seats) seat.wake();
  }

  std::optional<Summary> round_result() override {
    if (!round_is_complete()) return std::nullopt;
    Summary result;
    for (const Seat& seat : hub_.seats) result.merge(seat.summaries[rounds_ % 2]);
    return result;
  }

  bool round_is_wanted() const override {
    return std::ranges::any_of(hub_.seats, [this](const Seat& seat) { return seat.rounds > rounds_; });
  }

  EventKey least_offer() override {
    EventKey least = never;
    for (const Seat& seat : hub_.seats) {
      if (seat.rounds > rounds_) least = std::min(least, seat.summaries[(rounds_ + 1) % 2].effect);
    }
    return least;
  }

  void wait(Until until) override {
    const auto ready = [&] {
      return (until != Until::batch && round_is_complete()) || (until != Until::round && own_.mailbox.has_mail());
    };
    if (ready()) return;
    constexpr int yields = 50;
    const auto started = std::chrono::steady_clock::now();
    int tries = 0;
    for (; !ready(); ++tries) {
      if (tries < spins_) {
        relax();
      } else if (tries < spins_ + yields) {
        std::this_thread::yield();
      } else {
        own_.asleep = 1;
        if (!ready()) own_.asleep.wait(1);
        own_.asleep = 0;
      }
    }
    // Spinning in vain may mean that another program has taken a core, and the worker waited for needs this one.
    spins_ =
        tries <= spins_ ? std::min(2 * spins_, hub_.spins) : std::min(std::max(spins_ / 2, fewest_spins), hub_.spins);
    waited_ += std::chrono::steady_clock::now() - started;
  }

  double seconds_waited() const { return waited_.count(); }

  void announce_end(const EventKey& key) override {
    const std::scoped_lock lock(hub_.end_lock);
    hub_.end = std::min(hub_.end, key);
    hub_.end_announced = true;
  }

  EventKey announced_end() override {
    if (!hub_.end_announced) return no_limit;
    const std::scoped_lock lock(hub_.end_lock);
    return hub_.end;
  }

 private:
  bool round_is_complete() {
    while (seen_joined_ < hub_.seats.size() && hub_.seats[seen_joined_].rounds >= rounds_) ++seen_joined_;
    return seen_joined_ == hub_.seats.size();
  }

  Hub& hub_;
  Seat& own_;
  unsigned long rounds_ = 0;
  std::size_t seen_joined_ = 0;
  int spins_ = hub_.spins;
  std::chrono::duration<double> waited_{};
};

}  // namespace

struct ThreadTransports::Ends {
  explicit Ends(int workers) : hub(workers) {
    for (int index = 0; index < workers; ++index) transports.emplace_back(hub, index);
  }

  Hub hub;
  std::deque<ThreadTransport> transports;
};

ThreadTransports::ThreadTransports(int workers) : ends_(std::make_unique<Ends>(workers)) {}
ThreadTransports::~ThreadTransports() = default;

Transport& ThreadTransports::operator[](int worker) const {
  return ends_->transports[static_cast<std::size_t>(worker)];
}

double ThreadTransports::seconds_waited(int worker) const {
  return ends_->transports[static_cast<std::size_t>(worker)].seconds_waited();
}

}  // namespace sim

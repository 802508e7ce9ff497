// Joins the steps that the library's parts tell of into visits. It holds only those that have not ended.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "runtime/model/event.h"

namespace sim {

// stdlib/sim/parts/visits.sim has these two as well, and says what they mean.
enum class PartKind : unsigned char { pool, store, server, station };

enum class VisitStep : unsigned char {
  arrives,
  starts,
  pauses,
  holds,
  borrows,
  releases,
  loses_loan,
  gives,
  inherits,
  declines,
  only_looked,
  takes_from,
  puts_into,
  is_served,
  is_preempted,
  gives_up,
  balks,
  goes_elsewhere,
  is_lost,
  has_put,
  has_got
};

// An entity, or an item of a queueing network.
struct PartClient {
  EntityId id = 0;
  TypeId type = 0;
  bool is_item = false;
  double born = 0;  // of an item
};

struct PartVisit {
  std::size_t number = 0;  // in the order of arrival
  std::size_t part = 0;
  PartClient client;
  long units = 0;
  double arrived = 0;
  double started = NAN;  // NaN for what has not happened
  double left = NAN;
  VisitStep ending = VisitStep::is_served;
  std::vector<double> breaks;  // when it went back to the line, and when it went on, in turn

  // Empty if it has not ended.
  std::string_view outcome() const;
};

// A step that fits no visit is ignored: a model may extend a part, and do some of its work in another way.
class VisitBook {
 public:
  explicit VisitBook(std::function<void(const PartVisit&)> take) : take_(std::move(take)) {}

  void add_part() { parts_.emplace_back(); }
  void add_step(std::size_t part, double time, VisitStep step, const PartClient& client, long amount);
  void add_item_step(std::size_t part, double time, VisitStep step, const PartClient& item, double arrived,
                     double duration);

  // Hands over those that have not ended, in the order of arrival.
  void finish();

 private:
  using enum VisitStep;
  using Slot = std::size_t;
  static constexpr Slot no_slot = SIZE_MAX;

  struct OpenVisit {
    PartVisit visit;
    long units_out = 0;
    bool is_open = false;
  };

  // Units of one visit. After a hand-over, they are not with the entity that asked for them.
  struct Share {
    Slot slot;
    long units;
    bool is_loan;
  };

  struct Account {
    Slot request = no_slot;
    std::vector<Share> loans, kept;  // oldest first
    std::size_t given_back = 0;      // of the first of those kept
    bool last_is_loan = false;

    void add(const Share& share) {
      last_is_loan = share.is_loan;
      (share.is_loan ? loans : kept).push_back(share);
    }
    void forget_given_back();
  };

  // By id and birth, and then by arrival for those that wait, and by the end of their service for the others.
  using Items = std::multimap<std::tuple<EntityId, std::uint64_t, double>, Slot>;

  struct PartAccounts {
    std::unordered_map<EntityId, Account> clients;
    Items waiting, serving;
  };

  Slot open(std::size_t part, double time, const PartClient& client, long units);
  void close(Slot slot, double time, VisitStep ending);
  void discard(Slot slot);
  void advance_request(Account& account, double time, VisitStep step);
  void move_shares(Account& account, double time, VisitStep step, long amount);
  void take_shares(Account& account, long units);
  void give_back(const Share& share, double time);

  std::function<void(const PartVisit&)> take_;
  std::vector<PartAccounts> parts_;
  std::vector<OpenVisit> visits_;
  std::vector<Slot> free_slots_;
  std::vector<Share> taken_;  // by the last take_shares()
  std::size_t arrivals_ = 0;
};

}  // namespace sim

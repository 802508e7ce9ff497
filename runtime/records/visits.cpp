#include "runtime/records/visits.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

namespace sim {

std::string_view PartVisit::outcome() const {
  constexpr auto names = std::to_array<std::string_view>(
      {"served", "preempted", "gave up", "balked", "went elsewhere", "lost", "put", "got"});
  return std::isnan(left) ? ""
                          : names.at(static_cast<std::size_t>(ending) - static_cast<std::size_t>(VisitStep::is_served));
}

VisitBook::Slot VisitBook::open(std::size_t part, double time, const PartClient& client, long units) {
  if (free_slots_.empty()) {
    free_slots_.push_back(visits_.size());
    visits_.emplace_back();
  }
  const Slot slot = free_slots_.back();
  free_slots_.pop_back();
  visits_[slot] = {{arrivals_++, part, client, units, time}, units, true};
  return slot;
}

void VisitBook::close(Slot slot, double time, VisitStep ending) {
  PartVisit& visit = visits_[slot].visit;
  if (ending == has_put || ending == has_got) visit.started = time;
  visit.left = time;
  visit.ending = ending;
  take_(visit);
  discard(slot);
}

void VisitBook::discard(Slot slot) {
  visits_[slot].is_open = false;
  free_slots_.push_back(slot);
}

void VisitBook::add_step(std::size_t part, double time, VisitStep step, const PartClient& client, long amount) {
  auto& clients = parts_[part].clients;
  const auto found = clients.try_emplace(client.id).first;
  Account& account = found->second;
  if (step == arrives) {
    account.request = open(part, time, client, amount);
  } else if (step >= releases && step <= declines) {
    move_shares(account, time, step, amount);
  } else if (account.request != no_slot) {
    advance_request(account, time, step);
  }
  if (account.request == no_slot && account.loans.empty() && account.kept.empty()) clients.erase(found);
}

void VisitBook::advance_request(Account& account, double time, VisitStep step) {
  if (step == only_looked) return discard(std::exchange(account.request, no_slot));
  if (step >= is_served) return close(std::exchange(account.request, no_slot), time, step);
  PartVisit& visit = visits_[account.request].visit;
  if (std::isnan(visit.started)) {
    visit.started = time;
  } else {
    visit.breaks.push_back(time);
  }
  if (step == holds || step == borrows)
    account.add({std::exchange(account.request, no_slot), visit.units, step == borrows});
}

void VisitBook::move_shares(Account& account, double time, VisitStep step, long amount) {
  if (step == inherits) {
    for (const Share& share : taken_) account.add(share);
  } else if (step == releases || step == gives) {
    take_shares(account, amount);
    if (step == gives) return;
    for (const Share& share : taken_) give_back(share, time);
  } else if (step == loses_loan) {
    if (amount < 0 || amount >= std::ssize(account.loans)) return;
    const auto loan = account.loans.begin() + amount;
    visits_[loan->slot].visit.ending = is_preempted;
    give_back(*loan, time);
    account.loans.erase(loan);
  } else if (std::vector<Share>& shares = account.last_is_loan ? account.loans : account.kept; !shares.empty()) {
    account.request = shares.back().slot;
    visits_[account.request].visit.started = NAN;
    shares.pop_back();
    account.forget_given_back();
  }
}

// The newest loans go first, as they do in the pool. Other units are all alike to it, and here the oldest go first.
void VisitBook::take_shares(Account& account, long units) {
  taken_.clear();
  const auto takes_all_of = [&](Share& share) {
    const long part = std::min(units, share.units);
    if (part > 0) taken_.push_back({share.slot, part, share.is_loan});
    units -= part;
    return (share.units -= part) == 0;
  };
  while (!account.loans.empty() && takes_all_of(account.loans.back())) account.loans.pop_back();
  while (account.given_back < account.kept.size() && takes_all_of(account.kept[account.given_back]))
    ++account.given_back;
  account.forget_given_back();
}

// Only when they are half of all, so that a release takes constant time on average.
void VisitBook::Account::forget_given_back() {
  if (2 * given_back >= kept.size())
    kept.erase(kept.begin(), kept.begin() + static_cast<long>(std::exchange(given_back, 0)));
}

void VisitBook::give_back(const Share& share, double time) {
  OpenVisit& held = visits_[share.slot];
  held.units_out -= share.units;
  if (held.units_out == 0) close(share.slot, time, held.visit.ending);
}

void VisitBook::add_item_step(std::size_t part, double time, VisitStep step, const PartClient& item, double arrived,
                              double duration) {
  PartAccounts& accounts = parts_[part];
  const auto born = std::bit_cast<std::uint64_t>(item.born);
  if (step == arrives) {
    accounts.waiting.emplace(std::tuple(item.id, born, time), open(part, time, item, 1));
    return;
  }
  Items& items = step == is_served ? accounts.serving : accounts.waiting;
  const auto found = items.lower_bound({item.id, born, step == is_served ? 0 : arrived});
  if (found == items.end() || std::get<0>(found->first) != item.id || std::get<1>(found->first) != born) return;
  Items::node_type node = items.extract(found);
  if (step != starts) return close(node.mapped(), time, step);
  visits_[node.mapped()].visit.started = time;
  std::get<2>(node.key()) = time + duration;
  accounts.serving.insert(std::move(node));
}

void VisitBook::finish() {
  std::erase_if(visits_, [](const OpenVisit& one) { return !one.is_open; });
  std::ranges::sort(visits_, {}, [](const OpenVisit& one) { return one.visit.number; });
  for (const OpenVisit& one : visits_) take_(one.visit);
}

}  // namespace sim

#include "runtime/protocols/conservative/audit.h"

#include <algorithm>

#include "runtime/core/promises.h"
#include "runtime/model/text.h"
#include "runtime/system/exit.h"

namespace sim {

void Audit::before(const Event& event, bool is_excused) {
  // The earliest few, and the latest.
  constexpr std::size_t most_kept = 8;
  running_ = event.target.id;
  cause_ = event.time;
  is_excused_ = is_excused;
  Entity* entity = worker_.entities().find(running_);
  if (entity == nullptr || entity->core.ended) return;
  std::vector<Outlook>& kept = outlooks_[running_];
  worker_.inspect(*entity, worker_.types().of(*entity).look_ahead,
                  kept.size() < most_kept ? kept.emplace_back() : kept.back());
}

void Audit::check(const Event& scheduled, bool stays_on_worker) {
  if (scheduled.target.id == running_ || is_excused_) return;
  for (const Outlook& outlook : outlooks_[running_]) hold_to(outlook, scheduled, stays_on_worker);
  if (worker_.keeps_regions() && !stays_on_worker) hold_to(crossings_, scheduled, false);
}

void Audit::hold_to(const Outlook& outlook, const Event& scheduled, bool stays_on_worker) {
  const Outlook::Kind kind = scheduled.kind == EventKind::start ? Outlook::Kind::create : Outlook::Kind::send;
  ++checked_;
  const auto foresaw = [&](const Outlook::Prospect& prospect) {
    return prospect.kind == kind && (!prospect.to || prospect.to == scheduled.target) &&
           with_slack(std::max(cause_, outlook.silent_until) + prospect.delay) <= scheduled.time;
  };
  if ((outlook.acts_in_region && stays_on_worker) || std::ranges::any_of(outlook.prospects, foresaw)) return;
  fatal("the analysis did not foresee the '" + std::string(worker_.types().payload(scheduled.type).name) +
        "' that an event at " + number_text(cause_) + " sent for " + number_text(scheduled.time) +
        ", which is a fault in simc");
}

}  // namespace sim

// What moves on without moving the clock, and how far it may.
#include "runtime/core/settling.h"

#include <string>

#include "runtime/core/engine_context.h"
#include "runtime/core/model_error.h"

namespace sim {
namespace {

[[noreturn]] void fail_standing_still(Site site, unsigned most, const std::string& what, bool can_be_raised) {
  fail(site, "more than " + std::to_string(most) + " steps without moving the clock" + what +
                 "; give the cycle a delay" +
                 (can_be_raised ? ", or raise --max-steps" : ", since --max-steps cannot raise this limit"));
}

bool leaves_no_rounds(unsigned max_steps) { return max_steps > most_steps(true); }

}  // namespace

void Context::check_steps(Site site) const {
  const Round round(now_.step());
  const unsigned taken = now_.step() - round.first_step();
  if (taken >= max_steps_ || leaves_no_rounds(max_steps_)) fail_standing_still(site, max_steps_, "", true);
  if (taken + 1 == round.length())
    fail_standing_still(site, taken, ", in round " + std::to_string(round.number()) + " of settle()", false);
}

bool EngineContext::round_has_step_after(unsigned step) const {
  const Round round(step);
  const unsigned taken = step - round.first_step();
  return !leaves_no_rounds(max_steps_) && taken < max_steps_ && taken + 1 != round.length();
}

void Context::settle(Site site) {
  if (wrapping_up()) return;
  const Round round(now_.step());
  if (round.number() >= max_steps_ || round.is_last())
    fail_standing_still(site, round.number(), ", each a round of settle()", !round.is_last());
  next_step_.close();
  add_timeout(now_.time, 2 * round.next().first_step() + 1, false);
}

}  // namespace sim

#include "runtime/core/promises.h"

#include <algorithm>

#include "runtime/core/services.h"
#include "runtime/model/text.h"

namespace sim {
namespace {

template <class Channels>
auto* channel_place(Channels& channels, Ename to) {
  return std::lower_bound(channels.begin(), channels.end(), to,
                          [](const Promises::Channel& channel, Ename name) { return channel.to < name; });
}

Promises::Channel& channel_to(Vector<Promises::Channel>& channels, Ename to, Site site) {
  if (!to) fail(site, "a promise is made about ENULL");
  const long index = channel_place(channels, to) - channels.begin();
  Context& context = Services::current();
  if (index == channels.size() || !(channels[index].to == to)) context.logged(channels).insert(index, {to}, "", site);
  return context.logged(channels[index]);
}

// A promise is rounded as the delays are that keep it.
double rounded_promise(double bound) { return Services::current().world().resolution.least(bound); }

void check_bound(const char* promise, double bound, double arrival, Site site) {
  if (arrival >= with_slack(bound)) return;
  fail(site, "this arrives at " + number_text(arrival) + ", but '" + promise + "' promised nothing before " +
                 number_text(bound));
}

}  // namespace

void Promises::channel(Ename to, double delay, Site site) {
  if (has_waited) fail(site, "a channel must be declared before the entity first waits");
  if (!(delay >= 0)) fail(site, "the delay of a channel is " + number_text(delay) + "; it must be 0 or more");
  Channel& declared = channel_to(channels, to, site);
  declared.declared = has_channels = true;
  declared.delay = std::max(declared.delay, delay);
}

void Promises::advance(Ename to, double time, Site site) {
  if (std::isnan(time)) fail(site, "the time given to advance is not a number");
  Channel& advanced = channel_to(channels, to, site);
  advanced.not_before = std::max(advanced.not_before, time);
}

void check_lookahead(const Promises& promises, double arrival, Site site) {
  check_bound("lookahead", rounded_promise(promises.not_before), arrival, site);
}

void check_promises(const Promises& promises, Ename to, double now, double arrival, Site site) {
  check_lookahead(promises, arrival, site);
  const Promises::Channel* channel = channel_place(promises.channels, to);
  const bool known = channel != promises.channels.end() && channel->to == to;
  if (promises.has_channels && !(known && channel->declared)) {
    fail(site, "this entity declares channels, but none to the receiver");
  }
  if (!known) return;
  check_bound("channel", now + rounded_promise(channel->delay), arrival, site);
  check_bound("advance", rounded_promise(channel->not_before), arrival, site);
}

}  // namespace sim

#include "runtime/long_runs/progress.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "runtime/model/text.h"

namespace sim {
namespace {

constexpr double seconds_remembered = 20;
constexpr double seconds_before_showing = 0.7;

String rate_text(double rate) {
  if (rate >= 1e6) return format("%.1f million", rate / 1e6);
  return rate >= 1e4 ? format("%.0f thousand", rate / 1e3) : format("%.0f", rate);
}

}  // namespace

std::string duration_text(double seconds) {
  const String text = seconds < 100         ? format("%.0f s", std::ceil(seconds))
                      : seconds < 100 * 60  ? format("%.0f min", seconds / 60)
                      : seconds < 48 * 3600 ? format("%.1f h", seconds / 3600)
                                            : format("%.3g days", seconds / (24 * 3600));
  return std::string(view(text));
}

void Progress::note(double seconds, double time, unsigned long events) {
  // A count of 0 has yet to be reported, and a resumed run does not start from there.
  if (events == 0) return;
  samples_.push_back({seconds, time, events});
  while (seconds - samples_.front().seconds > seconds_remembered) samples_.pop_front();
}

bool Progress::is_worth_showing() const {
  return !samples_.empty() && samples_.back().seconds - samples_.front().seconds >= seconds_before_showing;
}

std::string Progress::line(double end_time) const {
  const Sample& first = samples_.front();
  const Sample& last = samples_.back();
  const double seconds = last.seconds - first.seconds;
  const bool has_end = end_time < std::numeric_limits<double>::max() && end_time > 0;
  const double time = std::min(last.time, end_time);
  String text = format("time %.6g", time);
  if (has_end) text += format(" of %.6g (%.0f%%)", end_time, std::floor(100 * time / end_time));
  const auto events = static_cast<double>(last.events - std::min(first.events, last.events));
  text += ", " + rate_text(events / seconds) + " events a second";
  if (has_end && time > first.time)
    text += ", " + model_string(duration_text((end_time - time) / (time - first.time) * seconds)) + " left";
  return std::string(view(text));
}

}  // namespace sim

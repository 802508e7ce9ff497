#include "runtime/observe/charts.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "runtime/model/arithmetic.h"

namespace sim {
namespace {

constexpr std::size_t most_spans = 200;

}  // namespace

void LevelHistory::add(const Span& span) {
  Span* last = spans_.empty() ? nullptr : &spans_.back();
  const bool is_unchanged = last != nullptr && last->least == span.most && last->most == span.least;
  if (last != nullptr && (is_unchanged || span.to - last->from <= joined_length_)) {
    last->mean += (span.mean - last->mean) * ((span.to - span.from) / (span.to - last->from));
    *last = {last->from, span.to, last->mean, std::min(last->least, span.least), std::max(last->most, span.most)};
    return;
  }
  spans_.push_back(span);
  if (spans_.size() <= most_spans) return;
  // Any two neighbours then last longer than this together, so at most about half are left.
  joined_length_ = 4 * ((span.to - spans_[0].from) / most_spans);
  for (const Span& old : std::exchange(spans_, {})) add(old);
}

Charts::Key Charts::key_of(const TallyState& state, EntityId entity) {
  const auto bits = [](double figure) { return std::bit_cast<unsigned long>(figure); };
  return {bits(state.changed), bits(state.mean), bits(state.squares), entity};
}

// A tally that is shared, or has travelled in a message, was last changed by another entity.
Charts::Histories::iterator Charts::history_before(const StepNote& step) {
  if (step.is_first) return histories_.end();
  const auto own = histories_.find(key_of(step.before, step.entity));
  if (own != histories_.end()) return own;
  const auto any = histories_.lower_bound(key_of(step.before, 0));
  return any != histories_.end() && any->first <= key_of(step.before, ~EntityId{0}) ? any : histories_.end();
}

void Charts::add(const StepNote& step) {
  const auto before = history_before(step);
  LevelHistory history = before != histories_.end() ? std::move(histories_.extract(before).mapped()) : LevelHistory();
  history.add(step.before.changed, step.after.changed, step.level);
  histories_.emplace(key_of(step.after, step.entity), std::move(history));
}

void Charts::add(const LevelNote& level, std::string_view title) {
  if (++level_count_ > most_of_a_kind) return;
  const StepNote& step = level.step;
  const auto before = history_before(step);
  Level& kept =
      levels_.emplace_back(Level{std::string(title), before != histories_.end() ? before->second : LevelHistory()});
  if (step.after.changed > step.before.changed || kept.history.spans().empty())
    kept.history.add(step.before.changed, step.after.changed, step.level);
}

void Charts::add(const BinNote& bin, std::string_view title) {
  if (bin.from == -infinity && ++histogram_count_ <= most_of_a_kind) histograms_.push_back({std::string(title)});
  if (histogram_count_ <= most_of_a_kind) histograms_.back().bins.push_back(bin);
}

}  // namespace sim

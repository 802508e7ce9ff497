#include "runtime/observe/charts.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "runtime/model/arithmetic.h"

namespace sim {
namespace {

constexpr std::size_t most_spans = 200;
constexpr std::size_t most_areas = 512;

// Adds a level to the areas that it lies over, which begin at time 0.
void spread(std::vector<double>& areas, double length, double from, double to, double level) {
  for (auto index = static_cast<std::size_t>(from / length); index < areas.size(); ++index) {
    const double start = static_cast<double>(index) * length;
    if (start >= to) break;
    areas[index] += level * std::max(0.0, std::min(to, start + length) - std::max(from, start));
  }
}

}  // namespace

void LevelHistory::add(double from, double to, double level) {
  if (areas_.empty() && spans_.size() == most_spans) {
    areas_.resize(most_areas);
    area_length_ = (to - spans_[0].from) / most_areas;
    for (const Span& span : spans_) add_to_areas(span.from, span.to, span.mean);
  }
  if (!areas_.empty()) add_to_areas(from, to, level);
  add({from, to, level, level, level});
}

void LevelHistory::add_to_areas(double from, double to, double level) {
  const double start = spans_[0].from;
  if (!(area_length_ > 0)) return;
  for (; to - start > area_length_ * most_areas; area_length_ *= 2) {
    for (std::size_t index = 0; index < most_areas; ++index)
      areas_[index] = index < most_areas / 2 ? areas_[2 * index] + areas_[2 * index + 1] : 0;
  }
  spread(areas_, area_length_, from - start, to - start, level);
}

std::vector<double> LevelHistory::means(std::size_t parts) const {
  const double start = spans_.front().from;
  const double duration = spans_.back().to - start;
  const double length = duration / static_cast<double>(parts);
  std::vector<double> means(parts);
  if (!(length > 0)) return means;
  if (areas_.empty()) {
    for (const Span& span : spans_) spread(means, length, span.from - start, span.to - start, span.mean / length);
  }
  for (std::size_t index = 0; index < areas_.size(); ++index) {
    const double from = static_cast<double>(index) * area_length_;
    const double to = std::min(from + area_length_, duration);
    if (from < to) spread(means, length, from, to, areas_[index] / (to - from) / length);
  }
  return means;
}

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

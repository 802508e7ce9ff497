#include "runtime/experiments/rounds.h"

#include <algorithm>
#include <cmath>

#include "runtime/experiments/moments.h"
#include "runtime/experiments/results_file.h"
#include "runtime/observe/grid.h"
#include "runtime/settings/parameters.h"

namespace sim {
namespace {

// The fewest further values that could bring the half-width within the share of the mean, but at most 'most'.
//
// With D = n - (sum x)^2 / sum x^2, it is within exactly if t^2 D <= share^2 (n - 1) (n - D). By the Cauchy-Schwarz
// inequality no further value can lower D, so no n is enough that would not be with D as it is now.
std::size_t fewest_more(std::span<const double> values, double share, std::size_t most) {
  if (values.size() < Plan::fewest_for_precision) return std::min(Plan::fewest_for_precision - values.size(), most);
  const Moments moments(values);
  if (!(moments.half_width() > share * std::fabs(moments.mean))) return 0;
  const auto count = static_cast<long double>(moments.count);
  constexpr long double rounding = 1 - 1e-9L;
  const long double deficit =
      rounding * count * moments.squares / (moments.squares + count * moments.mean * moments.mean);
  const auto could_do = [&](std::size_t all) {
    const auto n = static_cast<long double>(all);
    const double ratio = student_bound(all - 1) / share;
    return ratio * ratio * deficit <= (n - 1) * (n - deficit);
  };
  std::size_t more = 1;
  while (more < most && !could_do(values.size() + more)) ++more;
  return std::min(more, most);
}

std::string as_percentage(double share) { return rounded(100 * share, 3) + "%"; }

// A run that never observed a name has not reported its count.
bool is_missing_count(const RunRecord& record, const std::string& name, const std::vector<RunRecord>& records) {
  constexpr std::string_view ending = " count";
  if (record.has_failed || !name.ends_with(ending)) return false;
  const std::string tally = name.substr(0, name.size() - ending.size());
  return std::ranges::any_of(records,
                             [&](const RunRecord& other) { return std::ranges::count(other.observed, tally); });
}

}  // namespace

std::vector<Run> ReplicationRounds::next(const std::vector<RunRecord>& records) {
  if (!plan_.precisions().empty()) take_values(records);
  std::vector<Run> runs;
  for (std::size_t index = 0; index < points_.size() && mistake_.empty(); ++index) {
    Point& point = points_[index];
    for (std::size_t more = more_for(point); more > 0; --more)
      runs.push_back({planned_++, index, point.replications++});
  }
  return runs;
}

void ReplicationRounds::take_values(const std::vector<RunRecord>& records) {
  const std::vector<Precision>& precisions = plan_.precisions();
  const std::span<const RunRecord> latest = std::span(records).subspan(taken_);
  const bool is_first_round = std::exchange(taken_, records.size()) == 0;
  const std::vector<ResultColumn> columns = result_columns(latest);
  for (Point& point : points_) point.values.resize(precisions.size());
  for (std::size_t index = 0; index < precisions.size(); ++index) {
    const std::string& name = precisions[index].result;
    const auto column = std::ranges::find(columns, name, &ResultColumn::name);
    if (column == columns.end() && is_first_round && std::ranges::count(latest, false, &RunRecord::has_failed) != 0) {
      mistake_ = "--precision names '" + name + "', which none of the first runs has reported" +
                 suggestion(names_of(columns), name);
    }
    for (std::size_t run = 0; run < latest.size(); ++run) {
      const NamedValue* value = column != columns.end() ? column->at(run) : nullptr;
      std::vector<double>& values = points_[latest[run].point].values[index];
      if (value == nullptr) {
        if (is_missing_count(latest[run], name, records)) values.push_back(0);
      } else if (value->kind == NamedValue::Kind::text) {
        mistake_ = "--precision names '" + name + "', which is text and has no mean";
      } else if (!value->is_unobserved()) {
        values.push_back(number_in(*value));
      }
    }
  }
}

std::size_t ReplicationRounds::more_for(const Point& point) const {
  const std::size_t most = plan_.replications() - point.replications;
  if (plan_.precisions().empty()) return most;
  std::size_t more = 0;
  for (std::size_t index = 0; index < point.values.size(); ++index) {
    // More runs are no cure where the first have all failed, or have all observed nothing.
    if (point.replications != 0 && point.values[index].empty()) continue;
    more = std::max(more, fewest_more(point.values[index], plan_.precisions()[index].share, most));
  }
  return more;
}

std::vector<std::string> ReplicationRounds::shortfalls() const {
  std::vector<std::string> all;
  for (std::size_t at = 0; at < points_.size() && mistake_.empty(); ++at) {
    for (std::size_t index = 0; index < points_[at].values.size(); ++index) {
      const auto& [name, share] = plan_.precisions()[index];
      const Moments moments(points_[at].values[index]);
      const double reached = moments.half_width() / std::fabs(moments.mean);
      const bool has_enough = moments.count >= Plan::fewest_for_precision;
      const bool is_always_zero = moments.mean == 0 && moments.squares == 0;
      if (has_enough && !is_always_zero && moments.half_width() <= share * std::fabs(moments.mean)) continue;
      const std::string point = plan_.name_of(at);
      std::string& text = all.emplace_back("'" + name + "'");
      text.append(point.empty() ? "" : " (" + point + ")").append(" is not within " + as_percentage(share));
      text.append(" after ").append(std::to_string(points_[at].replications)).append(" runs: ");
      if (!has_enough) {
        text += std::to_string(moments.count) + " of them gave it a value";
      } else if (is_always_zero) {
        text += "it was 0 in them all, which does not tell whether it is rare; give --replications instead";
      } else if (!std::isfinite(reached)) {
        text += "its mean is " + rounded(moments.mean, 6);
      } else {
        const double needed = static_cast<double>(points_[at].replications) * std::pow(reached / share, 2);
        text += "it is within " + as_percentage(reached) + ", and would need --replications of about " +
                rounded(std::ceil(needed), 2);
      }
    }
  }
  return all;
}

}  // namespace sim

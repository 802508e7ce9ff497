#include "runtime/experiments/summary.h"

#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "runtime/experiments/moments.h"
#include "runtime/settings/parameters.h"

namespace sim {
namespace {

// The values at one point, in the order of the replications.
using Sample = std::vector<std::pair<std::size_t, const NamedValue*>>;

// Text has no mean, and is shown if all runs agree on it.
Estimate estimate(std::size_t point, const Sample& sample) {
  if (sample.empty()) return {point, 0, NAN, NAN, "-"};
  const std::string& first = sample[0].second->text;
  bool has_text = false;
  bool varies = false;
  std::vector<double> numbers;
  for (const auto& [replication, value] : sample) {
    has_text = has_text || value->kind == NamedValue::Kind::text;
    varies = varies || value->text != first;
    numbers.push_back(number_in(*value));
  }
  if (has_text) return {point, sample.size(), NAN, NAN, varies ? "(varies)" : first, 0, true};
  const Moments moments(numbers);
  return {point, sample.size(), moments.mean, moments.half_width(), rounded(moments.mean, 6)};
}

// Runs with one seed share their luck, so their differences vary far less than either does.
void compare(Estimate& estimate, const Sample& sample, const Sample& base) {
  std::vector<double> differences;
  for (const auto& [replication, value] : sample) {
    const auto twin = std::ranges::lower_bound(base, replication, {}, &Sample::value_type::first);
    if (twin != base.end() && twin->first == replication)
      differences.push_back(number_in(*value) - number_in(*twin->second));
  }
  const Moments moments(differences);
  estimate.pairs = moments.count;
  estimate.difference = moments.mean;
  estimate.difference_half_width = moments.half_width();
}

std::string figure_cell(double figure, int digits) { return std::isnan(figure) ? "-" : rounded(figure, digits); }

// A whole name stands for itself, even if it has a wildcard or is part of others.
std::vector<std::string> names_matching(const std::vector<std::string>& names, const std::string& pattern) {
  if (std::ranges::count(names, pattern) != 0) return {pattern};
  const bool has_wildcard = pattern.find_first_of("*?") != std::string::npos;
  std::string escaped;
  for (const char letter : pattern) escaped.append(letter == '[' || letter == '\\' ? "\\" : "").append(1, letter);
  std::vector<std::string> found;
  std::ranges::copy_if(names, std::back_inserter(found), [&](const std::string& name) {
    return has_wildcard ? fnmatch(escaped.c_str(), name.c_str(), 0) == 0 : name.find(pattern) != std::string::npos;
  });
  return found;
}

}  // namespace

std::vector<ResultSummary> summarize(const Plan& plan, const std::vector<RunRecord>& records) {
  std::vector<ResultSummary> results;
  for (ResultColumn& column : result_columns(records)) {
    ResultSummary& result = results.emplace_back(ResultSummary{std::move(column)});
    std::map<std::size_t, Sample> by_point;
    for (const auto& [run, value] : result.by_run)
      by_point[records[run].point].emplace_back(records[run].seed - plan.options().seed, value);
    for (auto& [point, sample] : by_point) {
      const std::size_t unobserved = std::erase_if(sample, [](const auto& one) { return one.second->is_unobserved(); });
      Estimate& added = result.estimates.emplace_back(estimate(point, sample));
      added.unobserved = unobserved;
      const auto base = by_point.find(plan.base_of(point));
      if (base != by_point.end() && base->first != point) compare(added, sample, base->second);
    }
  }
  return results;
}

std::vector<std::string> keep_shown(std::vector<ResultSummary>& results, const std::vector<std::string>& patterns) {
  if (patterns.empty() || results.empty()) return {};
  const std::vector<std::string> names = names_of(results);
  std::set<std::string> shown;
  std::vector<std::string> complaints;
  for (const std::string& pattern : patterns) {
    const std::vector<std::string> found = names_matching(names, pattern);
    shown.insert(found.begin(), found.end());
    if (found.empty()) complaints.push_back("--show '" + pattern + "' matches no result" + suggestion(names, pattern));
  }
  // A slip of the finger must not cost the whole table.
  if (!shown.empty()) std::erase_if(results, [&](const ResultSummary& result) { return !shown.contains(result.name); });
  return complaints;
}

Grid::Row point_headings(const Plan& plan) {
  Grid::Row headings;
  if (!plan.scenarios().empty()) headings.emplace_back("scenario");
  for (const NamedValue& swept : plan.swept_at(0)) headings.push_back(swept.name);
  return headings;
}

Grid::Row point_cells(const Plan& plan, std::size_t point) {
  Grid::Row cells;
  if (!plan.scenarios().empty()) cells.push_back(plan.scenarios()[plan.scenario_at(point)].name);
  for (const NamedValue& swept : plan.swept_at(point)) cells.push_back(swept.text);
  return cells;
}

Grid summary_grid(const Plan& plan, const std::vector<ResultSummary>& results) {
  const bool compares = plan.scenarios().size() > 1;
  Grid grid{{point_headings(plan)}, plan.scenarios().empty() ? 1U : 2U};
  grid.rows[0].insert(grid.rows[0].begin(), "result");
  grid.rows[0].insert(grid.rows[0].end(), {"runs", "mean", "95% +/-"});
  if (compares) grid.rows[0].insert(grid.rows[0].end(), {"difference", "95% +/-"});
  for (const ResultSummary& result : results) {
    for (const Estimate& estimate : result.estimates) {
      Grid::Row& row = grid.rows.emplace_back(point_cells(plan, estimate.point));
      row.insert(row.begin(), result.name);
      row.insert(row.end(), {std::to_string(estimate.runs), estimate.shown, figure_cell(estimate.half_width, 4)});
      if (compares)
        row.insert(row.end(), {figure_cell(estimate.difference, 6), figure_cell(estimate.difference_half_width, 4)});
    }
  }
  return grid;
}

std::string summary_note(const std::vector<ResultSummary>& results) {
  std::map<std::size_t, std::string> names_by_count;
  for (const ResultSummary& result : results) {
    std::size_t unobserved = 0;
    for (const Estimate& estimate : result.estimates) unobserved += estimate.unobserved;
    if (unobserved == 0) continue;
    std::string& names = names_by_count[unobserved];
    names += (names.empty() ? "'" : ", '") + result.name + "'";
  }
  std::string note;
  for (const auto& [count, names] : names_by_count)
    note += (note.empty() ? "" : "; ") + counted(static_cast<long>(count), "run", "runs") + " for " + names;
  return note.empty() ? "" : "The means leave out runs with no observations, or too few: " + note + ".";
}

}  // namespace sim

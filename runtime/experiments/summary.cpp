#include "runtime/experiments/summary.h"

#include <algorithm>

#include "runtime/model/text.h"

namespace sim {
namespace {

// The 97.5% point of Student's t, to five digits: a table, and then the Cornish-Fisher series in 1 / freedom.
double student_bound(std::size_t freedom) {
  constexpr std::array first{12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157};
  if (freedom <= first.size()) return first[freedom - 1];
  const double x = 1 / static_cast<double>(freedom);
  return 1.959964 + x * (2.372272 + x * (2.822499 + x * (2.555850 + x * 1.589534)));
}

// Text has no mean, and is shown if all runs agree on it.
Estimate estimate(std::size_t first_run, const std::vector<const NamedValue*>& values) {
  if (values.empty()) return {first_run, 0, NAN, NAN, "-"};
  const auto is_text = [](const NamedValue* value) { return value->kind == NamedValue::Kind::text; };
  if (std::ranges::any_of(values, is_text)) {
    const auto is_as_first = [&](const NamedValue* value) { return value->text == values[0]->text; };
    return {first_run, values.size(), NAN, NAN,
            std::ranges::all_of(values, is_as_first) ? values[0]->text : "(varies)"};
  }
  const auto number = [](const NamedValue* value) -> long double { return parse_number(model_string(value->text)); };
  const auto count = static_cast<long double>(values.size());
  long double sum = 0;
  for (const NamedValue* value : values) sum += number(value);
  const auto mean = static_cast<double>(sum / count);
  if (values.size() == 1 || !std::isfinite(mean)) return {first_run, values.size(), mean, NAN, rounded(mean, 6)};
  long double squares = 0;
  for (const NamedValue* value : values) squares += (number(value) - mean) * (number(value) - mean);
  const auto standard_error = static_cast<double>(std::sqrt(squares / (count - 1) / count));
  return {first_run, values.size(), mean, student_bound(values.size() - 1) * standard_error, rounded(mean, 6)};
}

}  // namespace

std::vector<ResultSummary> summarize(const Plan& plan, const std::vector<RunRecord>& records) {
  std::vector<ResultSummary> results;
  for (ResultColumn& column : result_columns(records)) {
    ResultSummary& result = results.emplace_back(ResultSummary{std::move(column)});
    std::map<std::size_t, std::vector<const NamedValue*>> by_point;
    for (const auto& [run, value] : result.by_run) by_point[run - run % plan.replications()].push_back(value);
    for (auto& [first_run, values] : by_point) {
      const std::size_t unobserved = std::erase_if(values, [](const NamedValue* one) { return one->is_unobserved(); });
      result.estimates.emplace_back(estimate(first_run, values)).unobserved = unobserved;
    }
  }
  return results;
}

Grid summary_grid(const Plan& plan, const std::vector<ResultSummary>& results) {
  Grid grid{{{"result"}}};
  for (const NamedValue& swept : plan.point_of(0)) grid.rows[0].push_back(swept.name);
  grid.rows[0].insert(grid.rows[0].end(), {"runs", "mean", "95% +/-"});
  for (const ResultSummary& result : results) {
    for (const Estimate& estimate : result.estimates) {
      Grid::Row& row = grid.rows.emplace_back(Grid::Row{result.name});
      for (const NamedValue& swept : plan.point_of(estimate.first_run)) row.push_back(swept.text);
      row.insert(row.end(), {std::to_string(estimate.runs), estimate.shown,
                             std::isnan(estimate.half_width) ? "-" : rounded(estimate.half_width, 4)});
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

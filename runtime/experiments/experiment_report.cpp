#include "runtime/experiments/experiment_report.h"

#include <algorithm>

#include "runtime/experiments/moments.h"
#include "runtime/report/html.h"
#include "runtime/report/intervals.h"
#include "runtime/report/plot.h"
#include "runtime/report/pool_table.h"
#include "runtime/report/warm_up_advice.h"

namespace sim {
namespace {

constexpr std::size_t most_results_drawn = 48;
constexpr std::size_t most_dots = 500;
constexpr std::size_t most_named_ticks = 6;

// The sweep with the most values runs along the axis, and each scenario at each point of the others has a curve.
class SweepCurves {
 public:
  explicit SweepCurves(const Plan& plan) : plan_(plan) {
    for (std::size_t index = 0; index < plan.sweeps().size(); ++index) {
      if (plan.sweeps()[index].size() >= plan.sweeps()[along_].size()) along_ = index;
    }
    const std::vector<NamedValue>& values = plan.sweeps()[along_];
    axis_.title = values[0].name;
    const bool are_numbers = std::ranges::all_of(
        values, [](double x) { return std::isfinite(x); }, number_in);
    axis_.is_whole = are_numbers && std::ranges::all_of(
                                        values, [](double x) { return x == std::trunc(x); }, number_in);
    for (std::size_t index = 0; index < values.size(); ++index) {
      const double place = are_numbers ? number_in(values[index]) : static_cast<double>(index);
      axis_.include(places_.try_emplace(values[index].text, place).first->second);
      if (!are_numbers && index % ((values.size() - 1) / most_named_ticks + 1) == 0)
        axis_.ticks.push_back({place, values[index].text});
    }
    axis_.is_logarithmic = are_numbers && axis_.low > 0 && axis_.high >= 100 * axis_.low && !is_evenly_spaced(values);
    add_margins(are_numbers);
  }

  std::string figure(const ResultSummary& result) const {
    std::vector<std::string> names;
    std::map<std::string, std::multimap<double, const Estimate*>> curves;
    Axis means;
    for (const Estimate& estimate : result.estimates) {
      if (!std::isfinite(estimate.mean)) continue;
      const std::vector<NamedValue> point = plan_.swept_at(estimate.point);
      const auto [curve, is_new] = curves.try_emplace(curve_name(estimate.point));
      if (is_new && names.size() < Plot::colours) names.push_back(curve->first);
      if (std::ranges::count(names, curve->first) == 0) continue;
      curve->second.emplace(places_.at(point[along_].text), &estimate);
      for (const double extra : {0.0, -estimate.half_width, estimate.half_width}) means.include(estimate.mean + extra);
    }
    if (names.empty()) return "";
    Plot plot(axis_, means);
    for (std::size_t colour = 0; colour < names.size(); ++colour) draw(plot, curves[names[colour]], colour);
    return html::figure(
        result.name,
        plot.drawing(result.name + " against " + axis_.title) + (!names[0].empty() ? html::legend(names) : ""),
        curves.size() > names.size()
            ? "The first " + std::to_string(names.size()) + " of " + std::to_string(curves.size()) + " curves"
            : "");
  }

 private:
  static bool is_evenly_spaced(const std::vector<NamedValue>& values) {
    if (values.size() < 3) return false;
    const double first = number_in(values[1]) - number_in(values[0]);
    const double last = number_in(values.back()) - number_in(values[values.size() - 2]);
    return std::fabs(last - first) < std::fabs(first) / 2;
  }

  void add_margins(bool are_numbers) {
    const double low = axis_.low;
    const double high = axis_.high;
    const double factor = std::pow(high / low, 0.04);
    const double margin = are_numbers ? high / 25 - low / 25 : 0.5;
    axis_.include(axis_.is_logarithmic ? low / factor : low - margin);
    axis_.include(axis_.is_logarithmic ? high * factor : high + margin);
  }

  std::string curve_name(std::size_t place) const {
    const std::vector<NamedValue> point = plan_.swept_at(place);
    std::string name = plan_.scenarios().empty() ? "" : plan_.scenarios()[plan_.scenario_at(place)].name;
    for (std::size_t index = 0; index < point.size(); ++index) {
      if (index != along_) name.append(name.empty() ? "" : ", ").append(point[index].name + " = " + point[index].text);
    }
    return name;
  }

  void draw(Plot& plot, const std::multimap<double, const Estimate*>& curve, std::size_t colour) const {
    std::vector<svg::Point> points;
    for (const auto& [place, estimate] : curve) {
      const svg::Point& point = points.emplace_back(svg::Point{place, estimate->mean});
      if (curve.size() > most_dots) continue;
      if (std::isfinite(estimate->half_width)) plot.interval(point, estimate->half_width, colour);
      plot.dot(point, colour, with_interval(estimate->mean, estimate->half_width));
    }
    // Nothing lies between two names.
    if (axis_.ticks.empty()) plot.line(points, colour);
  }

  const Plan& plan_;
  std::size_t along_ = 0;
  Axis axis_;
  std::map<std::string, double> places_;  // on the axis, by a value's text
};

// With nothing swept: each run's value, over the mean and its interval.
std::string replications_figure(const ResultSummary& result) {
  const Estimate& estimate = result.estimates[0];
  if (!std::isfinite(estimate.mean)) return "";
  const double half_width = std::isfinite(estimate.half_width) ? estimate.half_width : 0;
  std::vector<svg::Point> points;
  Axis values{.low = estimate.mean, .high = estimate.mean};
  for (const double extra : {-half_width, half_width}) values.include(estimate.mean + extra);
  for (const auto& [run, value] : result.by_run) {
    if (points.size() < most_dots && !value->is_unobserved())
      values.include(points.emplace_back(svg::Point{static_cast<double>(run + 1), number_in(*value)}).y);
  }
  const Axis runs{.title = "run", .low = 0.5, .high = points.back().x + 0.5, .is_whole = true};
  Plot plot(runs, values);
  const double top = estimate.mean + half_width;
  const double bottom = estimate.mean - half_width;
  plot.area({{runs.low, top}, {runs.high, top}, {runs.high, bottom}, {runs.low, bottom}}, 0);
  plot.line({{runs.low, estimate.mean}, {runs.high, estimate.mean}}, 0);
  for (const svg::Point& point : points) plot.dot(point, 1, rounded(point.y, 6));
  return html::figure(result.name, plot.drawing(result.name + " in each run"),
                      points.size() < estimate.runs ? "The dots are the first " + std::to_string(most_dots) : "");
}

// A pool has a row in a table, so only its two chief figures are drawn.
bool is_worth_drawing(const std::vector<ResultSummary>& results, const PoolTable& pools, std::size_t index) {
  const std::string& name = results[index].name;
  return !pools.has(index) || name.find(" utilisation") != std::string::npos ||
         name.find(" wait mean") != std::string::npos;
}

std::vector<std::size_t> drawn_results(const std::vector<ResultSummary>& results, const PoolTable& pools) {
  std::vector<std::size_t> drawn;
  for (std::size_t index = 0; index < results.size(); ++index) {
    if (is_worth_drawing(results, pools, index)) drawn.push_back(index);
  }
  std::stable_partition(drawn.begin(), drawn.end(), [&](std::size_t index) { return !pools.has(index); });
  drawn.resize(std::min(drawn.size(), most_results_drawn));
  return drawn;
}

// With scenarios and nothing swept.
std::string scenarios_figure(const Plan& plan, const ResultSummary& result) {
  std::vector<NamedInterval> intervals;
  for (const Estimate& estimate : result.estimates)
    intervals.push_back({plan.name_of(estimate.point), estimate.mean, estimate.half_width});
  return intervals_figure(result.name, intervals, false);
}

std::string curves_html(const Plan& plan, const std::vector<ResultSummary>& results, const PoolTable& pools) {
  std::optional<SweepCurves> curves;
  if (!plan.sweeps().empty()) curves.emplace(plan);
  std::string figures;
  const std::vector<std::size_t> drawn = drawn_results(results, pools);
  for (const std::size_t index : drawn) {
    figures += curves                   ? curves->figure(results[index])
               : plan.point_count() > 1 ? scenarios_figure(plan, results[index])
                                        : replications_figure(results[index]);
  }
  if (drawn.size() < most_results_drawn || drawn.size() == results.size()) return html::gallery(figures);
  return html::gallery(figures) + html::remark("Only the first " + std::to_string(most_results_drawn) + " are drawn.");
}

std::string differences_html(const Plan& plan, const std::vector<ResultSummary>& results, const PoolTable& pools) {
  if (plan.scenarios().size() < 2) return "";
  std::string figures;
  for (const std::size_t index : drawn_results(results, pools)) {
    std::vector<NamedInterval> intervals;
    for (const Estimate& estimate : results[index].estimates)
      intervals.push_back({plan.name_of(estimate.point), estimate.difference, estimate.difference_half_width});
    const auto is_nothing = [](const NamedInterval& one) { return !(std::fabs(one.centre) > 0 || one.half_width > 0); };
    if (!std::ranges::all_of(intervals, is_nothing)) figures += intervals_figure(results[index].name, intervals, true);
  }
  const char* const key =
      "Runs with the same seed are compared. A 95% interval that is clear of 0 is in colour; a grey one may be chance. "
      "Results that do not differ at all are left out.";
  return html::section("Differences from '" + plan.scenarios()[0].name + "'",
                       figures.empty() ? html::remark("There are none.") : html::remark(key) + html::gallery(figures));
}

std::string pools_html(const Plan& plan, const std::vector<ResultSummary>& results, const PoolTable& pools) {
  std::vector<Grid::Row> points;
  for (std::size_t point = 0; point < plan.point_count(); ++point) points.push_back(point_cells(plan, point));
  const auto table = [&](std::string (*text)(const Estimate&)) {
    const auto cell = [&](std::size_t result, std::size_t point) -> std::optional<std::string> {
      const std::vector<Estimate>& estimates = results[result].estimates;
      const auto found = std::ranges::lower_bound(estimates, point, {}, &Estimate::point);
      if (found == estimates.end() || found->point != point || text(*found).empty()) return std::nullopt;
      return text(*found);
    };
    return pools.html(point_headings(plan), points, cell);
  };
  const std::string differences = table([](const Estimate& estimate) {
    return estimate.pairs == 0 ? "" : with_interval(estimate.difference, estimate.difference_half_width, 4);
  });
  const std::string means = table([](const Estimate& estimate) {
    return estimate.runs == 0 ? "-" : with_interval(estimate.mean, estimate.half_width, 4);
  });
  if (differences.empty()) return html::section("Pools", means);
  return html::section(
      "Pools", means + html::remark("Their differences from '" + plan.scenarios()[0].name + "':") + differences);
}

std::string means_html(const Plan& plan, const std::vector<ResultSummary>& results, const PoolTable& pools) {
  std::vector<ResultSummary> others;
  for (std::size_t index = 0; index < results.size(); ++index) {
    if (!pools.has(index)) others.push_back({{results[index].name}, results[index].estimates});
  }
  Grid given{{{"parameter", "value"}}, 2};
  for (const NamedValue& value : plan.fixed_parameters()) given.rows.push_back({value.name, value.text});
  Grid scenarios{{{"scenario", "sets"}}, 2};
  for (const Scenario& scenario : plan.scenarios()) {
    std::string& text = scenarios.rows.emplace_back(Grid::Row{scenario.name, ""})[1];
    for (const NamedValue& value : scenario.values)
      text.append(text.empty() ? "" : ", ").append(value.name + " = ").append(value.text);
  }
  const std::string note = results.empty() ? "The runs have no results." : summary_note(results);
  const std::string tables = html::table(summary_grid(plan, others)) + html::table(scenarios) + html::table(given);
  return html::section("Results", (tables.empty() ? "" : html::element("div", R"(class="beside")", tables)) +
                                      (note.empty() ? "" : html::remark(note)));
}

std::string advice_html(const Plan& plan, const std::vector<RunRecord>& records) {
  std::map<std::size_t, std::vector<const RunRecord*>> by_point;
  for (const RunRecord& record : records) {
    if (!record.levels.empty()) by_point[record.point].push_back(&record);
  }
  std::vector<RunsAtPoint> points;
  points.reserve(by_point.size());
  for (const auto& [point, runs] : by_point) points.push_back({plan.name_of(point), runs});
  return warm_up_html(points, plan.options().warm_up.value_or(0));
}

std::string tiles_html(const Plan& plan, const std::vector<RunRecord>& records, std::size_t planned) {
  const auto finished = static_cast<std::size_t>(std::ranges::count(records, false, &RunRecord::was_stopped));
  const auto failed = std::ranges::count(records, true, &RunRecord::has_failed);
  const auto tile = [](std::size_t count, const std::string& name) {
    return html::Tile{std::to_string(count), count == 1 ? name : name + "s"};
  };
  std::vector<html::Tile> tiles{tile(finished, "run"), tile(plan.point_count(), "point")};
  if (plan.precisions().empty()) tiles.push_back(tile(plan.replications(), "replication"));
  for (const auto& [result, share] : plan.precisions())
    tiles.push_back({rounded(100 * share, 3) + "%", "asked of '" + result + "'"});
  tiles.push_back({std::to_string(plan.options().seed), "first seed"});
  if (plan.options().warm_up) tiles.push_back({rounded(*plan.options().warm_up, 6), "warm-up"});
  if (finished != planned) tiles[0].label = "of " + std::to_string(planned) + " runs, then stopped";
  if (failed != 0) tiles.push_back({std::to_string(failed), "failed, and left out"});
  return html::tiles(tiles);
}

}  // namespace

std::string experiment_report(const Plan& plan, const std::vector<RunRecord>& records,
                              const std::vector<ResultSummary>& results, std::size_t planned) {
  const PoolTable pools(names_of(results));
  std::string body = tiles_html(plan, records, planned) + differences_html(plan, results, pools);
  body +=
      html::section(plan.replications() > 1 ? "Means with 95% intervals" : "Curves", curves_html(plan, results, pools));
  body += means_html(plan, results, pools) + pools_html(plan, results, pools) + advice_html(plan, records);
  if (!records.empty() && !records[0].details_html.empty()) {
    body += html::section("One run", html::remark("The rest of this page is about " + plan.title_of({}) + "."));
    body += records[0].details_html;
  }
  return html::page(plan.model().name, body);
}

}  // namespace sim

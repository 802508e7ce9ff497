#include "runtime/experiments/experiment_report.h"

#include <algorithm>

#include "runtime/experiments/summary.h"
#include "runtime/model/text.h"
#include "runtime/report/html.h"
#include "runtime/report/plot.h"

namespace sim {
namespace {

constexpr std::size_t most_results_drawn = 48;
constexpr std::size_t most_dots = 500;
constexpr std::size_t most_named_ticks = 6;

double number_in(const NamedValue& value) {
  return value.kind == NamedValue::Kind::number ? parse_number(model_string(value.text)) : NAN;
}

// The sweep with the most values runs along the axis, and each point of the others has a curve.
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
      const std::vector<NamedValue> point = plan_.point_of(estimate.first_run);
      const auto [curve, is_new] = curves.try_emplace(curve_name(point));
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
        plot.drawing(result.name + " against " + axis_.title) + (plan_.sweeps().size() > 1 ? html::legend(names) : ""),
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

  std::string curve_name(const std::vector<NamedValue>& point) const {
    std::string name;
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
      const bool has_interval = std::isfinite(estimate->half_width);
      if (has_interval) plot.interval(point, estimate->half_width, colour);
      plot.dot(point, colour,
               rounded(estimate->mean, 6) + (has_interval ? " \u00b1 " + rounded(estimate->half_width, 4) : ""));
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

std::string curves_html(const Plan& plan, const std::vector<ResultSummary>& results) {
  std::optional<SweepCurves> curves;
  if (!plan.sweeps().empty()) curves.emplace(plan);
  std::string figures;
  for (std::size_t index = 0; index < std::min(results.size(), most_results_drawn); ++index)
    figures += curves ? curves->figure(results[index]) : replications_figure(results[index]);
  if (results.size() <= most_results_drawn) return html::gallery(figures);
  return html::gallery(figures) + html::remark("Only the first " + std::to_string(most_results_drawn) + " are drawn.");
}

}  // namespace

std::string experiment_report(const Plan& plan, const std::vector<RunRecord>& records) {
  const auto finished = static_cast<std::size_t>(std::ranges::count(records, false, &RunRecord::was_stopped));
  const auto failed =
      std::ranges::count_if(records, [](const RunRecord& run) { return run.has_failed && !run.was_stopped; });
  const auto tile = [](std::size_t count, const std::string& name) {
    return html::Tile{std::to_string(count), count == 1 ? name : name + "s"};
  };
  std::vector<html::Tile> tiles{tile(finished, "run"),
                                tile(plan.run_count() / plan.replications(), "point"),
                                tile(plan.replications(), "replication"),
                                {std::to_string(plan.seed_of(0)), "first seed"}};
  if (finished != plan.run_count()) tiles[0].label = "of " + std::to_string(plan.run_count()) + " runs, then stopped";
  if (failed != 0) tiles.push_back({std::to_string(failed), "failed, and left out"});

  const std::vector<ResultSummary> results = summarize(plan, records);
  Grid given{{{"parameter", "value"}}, 2};
  for (const NamedValue& value : plan.fixed_parameters()) given.rows.push_back({value.name, value.text});
  const std::string note = results.empty() ? "The runs have no results." : summary_note(results);
  std::string body = html::tiles(tiles);
  body += html::section(plan.replications() > 1 ? "Means with 95% intervals" : "Curves", curves_html(plan, results));
  body += html::section("Results", html::element("div", R"(class="beside")",
                                                 html::table(summary_grid(plan, results)) + html::table(given)) +
                                       (note.empty() ? "" : html::remark(note)));
  if (!records.empty() && !records[0].details_html.empty()) {
    body += html::section("One run", html::remark("The rest of this page is about " + plan.title_of(0) + "."));
    body += records[0].details_html;
  }
  return html::page(plan.model().name, body);
}

}  // namespace sim

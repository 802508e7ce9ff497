#include "runtime/report/warm_up_advice.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "runtime/model/arithmetic.h"
#include "runtime/report/html.h"
#include "runtime/report/plot.h"

namespace sim {
namespace {

constexpr std::size_t curve_parts = 500;
constexpr std::size_t parts_in_batch = 5;
constexpr std::size_t most_curves_drawn = 12;

// One level at one point, averaged over the runs.
struct Settling {
  std::string title;
  std::size_t runs = 0;
  double from = 0;
  double to = 0;
  std::vector<double> batches;  // means over equal parts of that time
  std::size_t cut = 0;          // how many of them to leave out

  double time_of(std::size_t batch) const {
    return std::lerp(from, to, static_cast<double>(batch) / static_cast<double>(batches.size()));
  }
  // The rule is not to be trusted in the second half.
  bool has_settled() const { return cut < batches.size() / 2; }
};

// The cut that leaves the least standard error of the mean, were the batches independent.
std::size_t marginal_standard_error_cut(const std::vector<double>& batches) {
  const auto [least, most] = std::ranges::minmax(batches);
  const double rounding = std::pow(1e-9 * std::max(std::fabs(least), std::fabs(most)), 2);
  std::size_t best = 0;
  double best_error = infinity;
  for (std::size_t cut = 0; cut <= batches.size() / 2; ++cut) {
    const std::span<const double> rest = std::span(batches).subspan(cut);
    const auto count = static_cast<double>(rest.size());
    const double mean = std::accumulate(rest.begin(), rest.end(), 0.0) / count;
    double error = 0;
    for (const double batch : rest) error += (batch - mean) * (batch - mean) / (count * count);
    if (!(error < best_error - rounding)) continue;
    best = cut;
    best_error = error;
  }
  return best;
}

// Runs may differ in length, so it is over the time that all of them cover.
std::optional<Settling> settling_of(const std::string& title, const std::vector<const LevelCurve*>& curves) {
  Settling level{title, curves.size(), curves[0]->from, curves[0]->to};
  for (const LevelCurve* curve : curves) {
    level.from = std::max(level.from, curve->from);
    level.to = std::min(level.to, curve->to);
  }
  if (!(level.from < level.to)) return std::nullopt;
  level.batches.resize(curve_parts / parts_in_batch);
  for (const LevelCurve* curve : curves) {
    for (std::size_t part = 0; part < curve_parts; ++part) {
      const double time = std::lerp(level.from, level.to, (static_cast<double>(part) + 0.5) / curve_parts);
      const double share = (time - curve->from) / (curve->to - curve->from);
      const auto index = static_cast<std::size_t>(share * static_cast<double>(curve->means.size()));
      level.batches[part / parts_in_batch] +=
          curve->means[std::min(index, curve->means.size() - 1)] / static_cast<double>(parts_in_batch * curves.size());
    }
  }
  level.cut = marginal_standard_error_cut(level.batches);
  return level;
}

void add_settlings(const RunsAtPoint& point, std::vector<Settling>& levels) {
  // Levels with one title are told apart by their order.
  using Key = std::pair<std::string, int>;
  std::vector<Key> keys;
  std::map<Key, std::vector<const LevelCurve*>> curves;
  for (const RunRecord* run : point.runs) {
    std::map<std::string, int> uses;
    for (const LevelCurve& curve : run->levels) {
      if (curve.means.empty() || !(curve.from < curve.to)) continue;
      const auto [entry, is_new] = curves.try_emplace({curve.title, uses[curve.title]++});
      if (is_new) keys.push_back(entry->first);
      entry->second.push_back(&curve);
    }
  }
  for (const Key& key : keys) {
    const std::string title = key.first + (point.name.empty() ? "" : " (" + point.name + ")");
    if (std::optional<Settling> level = settling_of(title, curves[key])) levels.push_back(std::move(*level));
  }
}

std::string settling_figure(const Settling& level) {
  Axis means{.low = 0, .high = 0};
  std::vector<svg::Point> curve;
  for (std::size_t batch = 0; batch < level.batches.size(); ++batch) {
    means.include(level.batches[batch]);
    curve.push_back({std::midpoint(level.time_of(batch), level.time_of(batch + 1)), level.batches[batch]});
  }
  Plot plot({"time", level.from, level.to}, means);
  const double cut = level.time_of(level.cut);
  if (level.cut != 0 && level.has_settled())
    plot.area({{level.from, -infinity}, {level.from, infinity}, {cut, infinity}, {cut, -infinity}}, 1);
  plot.line(curve, 0);
  const std::string verdict = !level.has_settled() ? "Does not settle"
                              : level.cut == 0     ? "Steady from the start"
                                                   : "Settles by " + rounded(cut, 3);
  return html::figure(level.title, plot.drawing(level.title + ", averaged over the runs"),
                      verdict + (level.runs > 1 ? "; the mean of " + std::to_string(level.runs) + " runs" : ""));
}

double rounded_up(double time) {
  const double unit = std::pow(10, std::floor(std::log10(time)) - 1);
  return std::ceil(time / unit - 1e-9) * unit;
}

// 'levels' have the slowest first.
std::string advice(const std::vector<Settling>& levels, double warm_up) {
  const auto slowest = std::ranges::find_if(levels, &Settling::has_settled);
  std::string text;
  if (const auto restless = slowest - levels.begin(); restless != 0) {
    text = "'" + levels[0].title + "'" +
           (restless == 1 ? " does" : " and " + std::to_string(restless - 1) + " more do") +
           " not settle in the first half of the run. Run for longer, unless the model has no steady state.\n";
  }
  if (slowest == levels.end()) return text;
  const std::string subject = text.empty() ? "The levels" : "The other levels";
  if (slowest->cut == 0) {
    return text + subject + " are steady " +
           (warm_up > 0 ? "after the warm-up of " + rounded(warm_up, 6) + ", which is long enough."
                        : "from the start, and need no warm-up.");
  }
  return text + subject + " suggest --warm-up " + rounded(rounded_up(slowest->time_of(slowest->cut)), 6) +
         (warm_up > 0 ? " rather than " + rounded(warm_up, 6) : "") + ": '" + slowest->title +
         "' is the last to settle.";
}

}  // namespace

bool is_averaged_for_advice(std::size_t point, std::size_t point_count, std::size_t replication) {
  constexpr std::size_t most_points = 12;
  constexpr std::size_t most_replications = 30;
  const std::size_t stride = (point_count - 1) / (most_points - 1) + 1;
  return replication < most_replications &&
         (point_count <= most_points || point % stride == 0 || point + 1 == point_count);
}

std::vector<LevelCurve> level_curves(const Charts& charts) {
  std::vector<LevelCurve> curves;
  for (const auto& [title, history] : charts.levels()) {
    const double from = history.spans().front().from;
    const double to = history.spans().back().to;
    if (from < to) curves.push_back({title, from, to, history.means(curve_parts)});
  }
  return curves;
}

std::string warm_up_html(const std::vector<RunsAtPoint>& points, double warm_up) {
  std::vector<Settling> levels;
  for (const RunsAtPoint& point : points) add_settlings(point, levels);
  if (levels.empty()) return "";
  std::ranges::stable_sort(levels, std::greater(), [](const Settling& level) {
    return std::pair(!level.has_settled(), level.cut == 0 ? 0 : level.time_of(level.cut));
  });
  // One run's levels are drawn already.
  const bool is_one_run = points.size() == 1 && points[0].runs.size() == 1;
  std::string figures;
  for (std::size_t index = 0; index < std::min(levels.size(), most_curves_drawn) && !is_one_run; ++index)
    figures += settling_figure(levels[index]);
  std::string method = "This is by MSER-5, and only for a study of the steady state.";
  if (is_one_run) method += " One run is a noisy guide; with --replications the levels are averaged.";
  if (!figures.empty() && levels.size() > most_curves_drawn)
    method +=
        " These are the slowest " + std::to_string(most_curves_drawn) + " of " + std::to_string(levels.size()) + ".";
  return html::section("Warm-up", html::element("p", R"(class="advice")", html::escaped(advice(levels, warm_up))) +
                                      html::remark(method) + html::gallery(figures));
}

}  // namespace sim

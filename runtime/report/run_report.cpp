#include "runtime/report/run_report.h"

#include <algorithm>

#include "runtime/observe/stats.h"
#include "runtime/report/html.h"
#include "runtime/report/plot.h"
#include "runtime/report/pool_table.h"
#include "runtime/report/topology.h"
#include "runtime/report/warm_up_advice.h"

namespace sim {
namespace {

constexpr std::size_t most_bars = 200;

std::string value_text(const NamedValue& value) {
  const bool is_fraction = value.kind == NamedValue::Kind::number && value.text.find('.') != std::string::npos;
  return is_fraction ? rounded(parse_number(model_string(value.text)), 6) : value.text;
}

// A long list is set in several tables, side by side.
std::string values_tables(const char* heading, const std::vector<NamedValue>& values) {
  constexpr std::size_t fewest_rows = 8;
  constexpr std::size_t most_tables = 3;
  const std::size_t rows = std::max(fewest_rows, (values.size() + most_tables - 1) / most_tables);
  const bool has_text = std::ranges::count(values, NamedValue::Kind::text, &NamedValue::kind) != 0;
  Grid grid{{{heading, "value"}}, has_text ? 2U : 1U};
  std::string tables;
  for (const NamedValue& value : values) {
    grid.rows.push_back({value.name, value.is_unobserved() ? "too few observations" : value_text(value)});
    if (grid.rows.size() <= rows) continue;
    tables += html::table(grid);
    grid.rows.resize(1);
  }
  return tables + html::table(grid);
}

std::string results_html(const RunRecord& record) {
  const std::vector<std::string> names = names_of(record.results);
  const PoolTable pools(names);
  std::vector<NamedValue> others;
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (!pools.has(index)) others.push_back(record.results[index]);
  }
  const auto cell = [&](std::size_t result, std::size_t) {
    return record.results[result].is_unobserved() ? "-" : value_text(record.results[result]);
  };
  const std::string tables = values_tables("result", others) + values_tables("parameter", record.parameters);
  return html::section("Results", (tables.empty() ? "" : html::element("div", R"(class="beside")", tables)) +
                                      (names.empty() ? html::remark("The run has no results.") : "")) +
         html::section("Pools", pools.html({}, {{}}, cell));
}

std::string gallery_of(const std::string& figures, std::size_t count) {
  if (count <= Charts::most_of_a_kind) return html::gallery(figures);
  return html::gallery(figures) + html::remark("These are the first " + std::to_string(Charts::most_of_a_kind) +
                                               " of " + std::to_string(count) + ".");
}

std::string histogram_figure(const Charts::Histogram& histogram) {
  const std::size_t inner = histogram.bins.size() - 2;
  const std::size_t joined = (inner + most_bars - 1) / most_bars;
  std::vector<BinNote> bars;
  for (std::size_t index = 0; index < inner; ++index) {
    const BinNote& bin = histogram.bins[index + 1];
    if (index % joined == 0) bars.push_back({bin.from, bin.to, 0});
    bars.back() = {bars.back().from, bin.to, bars.back().count + bin.count};
  }
  const BinNote& below = histogram.bins.front();
  const BinNote& above = histogram.bins.back();
  Axis counts{.low = 0, .high = 1, .is_whole = true};
  long total = below.count + above.count;
  for (const BinNote& bar : bars) {
    counts.include(static_cast<double>(bar.count));
    total += bar.count;
  }
  Plot plot({.low = below.to, .high = above.from}, counts);
  for (const BinNote& bar : bars) {
    const double gap = (bar.to - bar.from) / 20;
    plot.bar({bar.from + gap, 0}, {bar.to - gap, static_cast<double>(bar.count)}, 0,
             rounded(bar.from, 6) + " to " + rounded(bar.to, 6) + ": " + std::to_string(bar.count));
  }
  std::string caption = counted(total, "observation", "observations");
  if (below.count != 0) caption.append(", ").append(std::to_string(below.count) + " below " + rounded(below.to, 6));
  if (above.count != 0)
    caption.append(", ").append(std::to_string(above.count) + " at or above " + rounded(above.from, 6));
  return html::figure(histogram.title, plot.drawing("Histogram of " + histogram.title), caption);
}

std::string level_figure(const Charts::Level& level) {
  const std::vector<LevelHistory::Span>& spans = level.history.spans();
  Axis levels{.low = 0, .high = 0, .is_whole = true};
  std::vector<svg::Point> means;
  std::vector<svg::Point> outline;
  bool is_joined = false;
  for (const LevelHistory::Span& span : spans) {
    for (const double extreme : {span.least, span.most}) {
      levels.include(extreme);
      levels.is_whole = levels.is_whole && extreme == std::trunc(extreme);
    }
    is_joined = is_joined || span.least != span.most;
    means.insert(means.end(), {{span.from, span.mean}, {span.to, span.mean}});
    outline.insert(outline.end(), {{span.from, span.most}, {span.to, span.most}});
  }
  std::for_each(spans.rbegin(), spans.rend(), [&](const LevelHistory::Span& span) {
    const double floor = is_joined ? span.least : 0;
    outline.insert(outline.end(), {{span.to, floor}, {span.from, floor}});
  });
  Plot plot({"time", spans.front().from, spans.back().to}, levels);
  plot.area(outline, 0);
  plot.line(means, 0);
  return html::figure(level.title, plot.drawing(level.title + " over time"),
                      is_joined ? "Means, with the least and the most" : "");
}

std::string workers_html(const RunFigures& figures) {
  const auto count = static_cast<double>(figures.workers.size());
  const double events = figures.totals.at("events");
  Grid grid{{{"worker", "events", "share", "rolled back"}}};
  std::vector<std::string> columns;
  for (const char* name : {"rollbacks", "remote_events", "null_messages"}) {
    if (!figures.totals.contains(name) || figures.totals.at(name) == 0) continue;
    std::ranges::replace(grid.rows[0].emplace_back(columns.emplace_back(name)), '_', ' ');
  }
  const auto figure_of = [](const Counters& worker, const std::string& name) {
    return worker.contains(name) ? worker.at(name) : 0;
  };
  Axis loads{.low = 0, .high = 1, .is_whole = true};
  for (const Counters& worker : figures.workers)
    loads.include(figure_of(worker, "events") + figure_of(worker, "rolled_back"));
  Plot plot({.title = "worker", .low = -0.6, .high = count - 0.4, .is_whole = true}, loads);
  for (std::size_t index = 0; index < figures.workers.size(); ++index) {
    const Counters& worker = figures.workers[index];
    const auto at = static_cast<double>(index);
    const double done = figure_of(worker, "events");
    const double undone = figure_of(worker, "rolled_back");
    plot.bar({at - 0.35, 0}, {at + 0.35, done}, 0, exact_text(done) + " committed");
    if (undone > 0) plot.bar({at - 0.35, done}, {at + 0.35, done + undone}, 1, exact_text(undone) + " rolled back");
    Grid::Row& row =
        grid.rows.emplace_back(Grid::Row{std::to_string(index), exact_text(done),
                                         rounded(100 * done / std::max(events, 1.0), 3) + "%", exact_text(undone)});
    for (const std::string& name : columns) row.push_back(exact_text(figure_of(worker, name)));
  }
  if (figures.workers.size() == 1) return html::table(grid);
  const std::string chart = plot.drawing("Events of each worker") + html::legend({"committed", "rolled back"});
  return html::element("div", R"(class="beside")", html::figure("Events", chart) + html::table(grid));
}

std::string profile_html(const Profile& profile) {
  std::string sections;
  for (Profile::Section& section : profile.sections()) {
    for (Grid::Row& row : section.grid.rows) std::ranges::transform(row, row.begin(), without_private_names);
    sections += html::section(section.title,
                              section.grid.is_empty() ? html::remark(section.remark) : html::table(section.grid));
  }
  return sections;
}

}  // namespace

std::string run_details_html(const FinishedRun& run) {
  const Charts& charts = run.observer.charts();
  std::string histograms;
  for (const Charts::Histogram& histogram : charts.histograms()) histograms += histogram_figure(histogram);
  std::string levels;
  for (const Charts::Level& level : charts.levels()) levels += level_figure(level);
  return html::section("Histograms", gallery_of(histograms, charts.histogram_count())) +
         html::section("Levels over time", gallery_of(levels, charts.level_count())) +
         html::section("Topology", topology_html(run.model, run.census)) +
         html::section("Workers", workers_html(run.figures));
}

std::string run_report(const FinishedRun& run, double warm_up) {
  const RunFigures& figures = run.figures;
  std::string body =
      html::tiles({{exact_text(figures.totals.at("events")), "events"},
                   {rounded(figures.end_time, 6), "end time"},
                   {rounded(figures.wall_seconds, 3) + " s", "wall time"},
                   {std::string(figures.algorithm), "on " + counted(std::ssize(figures.workers), "worker", "workers")},
                   {std::to_string(figures.seed), "seed"}});
  if (run.error) body += html::element("pre", R"(class="error")", html::escaped(*run.error));
  body += results_html(run.record) + warm_up_html({{"", {&run.record}}}, warm_up);
  body += run_details_html(run);
  if (run.observer.profile()) body += profile_html(*run.observer.profile());
  return html::page(run.model.name, body);
}

}  // namespace sim

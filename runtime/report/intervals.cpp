#include "runtime/report/intervals.h"

#include <algorithm>
#include <cmath>

#include "runtime/report/html.h"
#include "runtime/report/plot.h"

namespace sim {

std::string with_interval(double centre, double half_width, int digits) {
  std::string text = rounded(centre, digits);
  if (std::isfinite(half_width) && half_width != 0) text.append(" \u00b1 ").append(rounded(half_width, digits - 2));
  return text;
}

std::string intervals_figure(const std::string& title, std::vector<NamedInterval> intervals, bool are_differences) {
  constexpr std::size_t most_rows = 24;
  constexpr double width = 340;
  constexpr double row_height = 32;
  constexpr double margin = 6;
  constexpr std::size_t grey = Plot::colours - 1;
  std::erase_if(intervals, [](const NamedInterval& interval) { return !std::isfinite(interval.centre); });
  if (intervals.empty()) return "";
  const std::size_t count = intervals.size();
  intervals.resize(std::min(count, most_rows));

  Axis axis;
  if (are_differences) axis.include(0);
  for (const auto& [name, centre, half_width] : intervals) {
    for (const double value : {centre, centre - half_width, centre + half_width}) axis.include(value);
  }
  const auto place = [&](double value) {
    return std::lerp(margin, width - margin, axis.low < axis.high ? axis.share_of(value) : 0.5);
  };
  std::string shapes;
  double top = 0;
  for (const auto& [name, centre, half_width] : intervals) {
    const double y = top + 22;
    const std::size_t colour = !are_differences || std::fabs(centre) > half_width ? 0 : grey;
    shapes += svg::text("tick", {0, top + 12}, "start", name);
    shapes +=
        svg::text("tick", {width, top + 12}, "end",
                  std::string(are_differences && centre > 0 ? "+" : "").append(with_interval(centre, half_width, 4)));
    shapes += svg::polyline("rule", {{0, y}, {width, y}});
    if (are_differences) shapes += svg::polyline("line zero", {{place(0), y - 6}, {place(0), y + 6}});
    if (std::isfinite(half_width))
      shapes += svg::polyline(svg::coloured("line wide", colour),
                              {{place(centre - half_width), y}, {place(centre + half_width), y}});
    shapes += svg::dot(svg::coloured("solid", colour), {place(centre), y}, with_interval(centre, half_width));
    top += row_height;
  }
  return html::figure(
      title, svg::drawing({0, 0}, {width, top}, 1.6, title, shapes),
      count > most_rows ? "The first " + std::to_string(most_rows) + " of " + std::to_string(count) : "");
}

}  // namespace sim

#include "runtime/report/pool_table.h"

#include <algorithm>
#include <array>

#include "runtime/report/html.h"

namespace sim {
namespace {

// In the order that resources.sim and stations.sim report them, each after the title and a space.
constexpr auto pool_figures =
    std::to_array<std::string_view>({"utilisation", "downtime", "queue mean", "served", "wait mean", "wait max",
                                     "still waiting", "longest still waiting", "gave up", "preemptions", "lost"});

// Fewer may be a model's own.
constexpr std::ptrdiff_t fewest_pool_figures = 7;

// An experiment numbers the results of a second pool with the same title.
std::pair<std::string_view, std::string_view> name_and_number(std::string_view name) {
  const std::size_t mark = name.rfind(" #");
  const bool is_numbered =
      mark != std::string_view::npos && name.find_first_not_of("0123456789", mark + 2) == std::string_view::npos;
  return is_numbered ? std::pair(name.substr(0, mark), name.substr(mark)) : std::pair(name, std::string_view());
}

}  // namespace

PoolTable::PoolTable(const std::vector<std::string>& names) : is_taken_(names.size()) {
  const std::string first_ending = std::string(" ").append(pool_figures[0]);
  for (std::size_t first = 0; first < names.size(); ++first) {
    const auto [name, number] = name_and_number(names[first]);
    if (!name.ends_with(first_ending)) continue;
    const std::string title(name.substr(0, name.size() - first_ending.size()));
    Pool pool{title + std::string(number)};
    std::size_t next = first;
    for (const std::string_view figure : pool_figures) {
      const bool is_next =
          next < names.size() && name_and_number(names[next]).first == title + " " + std::string(figure);
      pool.results.push_back(is_next ? std::optional(next++) : std::nullopt);
    }
    if (static_cast<std::ptrdiff_t>(next - first) < fewest_pool_figures) continue;
    for (std::size_t result = first; result < next; ++result) is_taken_[result] = true;
    pools_.push_back(std::move(pool));
  }
}

std::string PoolTable::html(const Grid::Row& point_headings, const std::vector<Grid::Row>& points,
                            const Cell& cell) const {
  Grid grid{{point_headings}, 1 + point_headings.size()};
  grid.rows[0].insert(grid.rows[0].begin(), "pool");
  std::vector<std::size_t> figures;
  for (std::size_t figure = 0; figure < pool_figures.size(); ++figure) {
    if (std::ranges::none_of(pools_, [&](const Pool& pool) { return pool.results[figure].has_value(); })) continue;
    figures.push_back(figure);
    grid.rows[0].emplace_back(pool_figures[figure]);
  }
  for (const Pool& pool : pools_) {
    for (std::size_t point = 0; point < points.size(); ++point) {
      Grid::Row row = points[point];
      row.insert(row.begin(), pool.title);
      bool is_there = false;
      for (const std::size_t figure : figures) {
        const std::optional<std::size_t>& result = pool.results[figure];
        const std::optional<std::string> text = result ? cell(*result, point) : std::nullopt;
        is_there = is_there || text;
        row.push_back(text.value_or(""));
      }
      if (is_there) grid.rows.push_back(std::move(row));
    }
  }
  return grid.is_empty() ? "" : html::element("div", R"(class="pools")", html::table(grid));
}

}  // namespace sim

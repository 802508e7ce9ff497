// The results of resource pools and servers, as a row for each.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "runtime/observe/grid.h"

namespace sim {

class PoolTable {
 public:
  // Finds the pools by the names of the results.
  explicit PoolTable(const std::vector<std::string>& names);

  // Results are known by their place among the names.
  bool has(std::size_t result) const { return is_taken_[result]; }

  // With a row for each pool at each point, or else empty. 'cell' gives nothing where the result has no value.
  using Cell = std::function<std::optional<std::string>(std::size_t result, std::size_t point)>;
  std::string html(const Grid::Row& point_headings, const std::vector<Grid::Row>& points, const Cell& cell) const;

 private:
  struct Pool {
    std::string title;
    std::vector<std::optional<std::size_t>> results;  // for each figure that a pool may have
  };

  std::vector<Pool> pools_;
  std::vector<bool> is_taken_;
};

}  // namespace sim

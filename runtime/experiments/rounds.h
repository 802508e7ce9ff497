// Which runs come next. Without --precision there is one round. With it, each round has only runs that are certain to
// be needed, whatever they turn out to give. So a point stops at the first count that is precise enough, no run is
// wasted, and neither the counts nor the runs' numbers depend on how the runs are spread.
#pragma once

#include <string>
#include <vector>

#include "runtime/experiments/plan.h"

namespace sim {

class ReplicationRounds {
 public:
  explicit ReplicationRounds(const Plan& plan) : plan_(plan), points_(plan.point_count()) {}

  // 'records' are by run, of all earlier rounds. Gives none at the end.
  std::vector<Run> next(const std::vector<RunRecord>& records);

  // At the end: what to say of each precision that was not reached.
  std::vector<std::string> shortfalls() const;

  // Why it has given up after the first round, if a precision is of no result that is a number.
  const std::string& mistake() const { return mistake_; }

 private:
  struct Point {
    std::size_t replications = 0;
    std::vector<std::vector<double>> values;  // for each precision
  };

  void take_values(const std::vector<RunRecord>& records);
  std::size_t more_for(const Point& point) const;

  const Plan& plan_;
  std::vector<Point> points_;
  std::size_t planned_ = 0;
  std::size_t taken_ = 0;
  std::string mistake_;
};

}  // namespace sim

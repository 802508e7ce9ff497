// Where the library's collectors send what --report draws. A level_tally has no name until it reports, so it is known
// by its figures: a step gives those from before and after the time at 'level'.
#pragma once

#include "runtime/model/string.h"

namespace sim {

class ChartSink {
 public:
  virtual ~ChartSink() = default;

  virtual void add_step(double changed, double duration, double mean, double squares, double level, double new_mean,
                        double new_squares) = 0;
  virtual void add_level(const String& title, double changed, double duration, double mean, double squares,
                         double level) = 0;
  virtual void add_bin(const String& title, double from, double to, long count) = 0;
};

}  // namespace sim

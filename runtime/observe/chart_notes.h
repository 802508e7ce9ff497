// Turns what the library's collectors say into notes, for --report.
#pragma once

#include "runtime/core/worker.h"

namespace sim {

class ChartNotes final : public ChartSink {
 public:
  explicit ChartNotes(Worker& worker) : worker_(worker) {}

  void add_step(double changed, double duration, double mean, double squares, double level, double new_mean,
                double new_squares) override;
  void add_level(const String& title, double changed, double duration, double mean, double squares,
                 double level) override;
  void add_bin(const String& title, double from, double to, long count) override;

 private:
  void write(const String& note) { worker_.output().write(OutputAction::note, {}, view(note)); }

  Worker& worker_;
};

}  // namespace sim

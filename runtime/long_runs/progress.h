// The text of the progress line, from the last few seconds of the run.
#pragma once

#include <deque>
#include <string>

namespace sim {

// Such as "3 min".
std::string duration_text(double seconds);

class Progress {
 public:
  void note(double seconds, double time, unsigned long events);

  // A short run should leave the terminal alone.
  bool is_worth_showing() const;

  // 'end_time' is the largest double if the run has no known end.
  std::string line(double end_time) const;

 private:
  struct Sample {
    double seconds;
    double time;
    unsigned long events;
  };

  std::deque<Sample> samples_;
};

}  // namespace sim

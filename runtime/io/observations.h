// The run-wide tallies of observe(). Observations get here as output does, so they are added in the order of events.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace sim {

class Context;
struct NamedValue;

// It does the arithmetic of the library's 'tally', so that both give the same digits.
struct ObservedTally {
  std::uint64_t count = 0;
  double mean = 0;
  double squares = 0;  // of the distances from the mean
  double min = 0;
  double max = 0;

  void add(double value);
};

using ObservedTallies = std::map<std::string, ObservedTally, std::less<>>;

class Observations {
 public:
  void add(std::string_view name, double value);

  // As the results of the context's run, in the order of the names.
  void report(Context& context) const;

  std::vector<std::string> names() const;

  // What a run would have reported of a name that it never observed.
  static std::vector<NamedValue> empty_results(const std::string& name);

  // For checkpoints.
  const ObservedTallies& tallies() const { return tallies_; }
  void go_on_from(ObservedTallies tallies) { tallies_ = std::move(tallies); }

 private:
  ObservedTallies tallies_;
};

}  // namespace sim

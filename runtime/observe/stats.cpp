#include "runtime/observe/stats.h"

#include <nlohmann/json.hpp>

#include "runtime/core/worker.h"

namespace sim {
namespace {

nlohmann::ordered_json figure(double value) {
  const auto whole = static_cast<unsigned long>(value);
  return static_cast<double>(whole) == value ? nlohmann::ordered_json(whole) : nlohmann::ordered_json(value);
}

}  // namespace

std::string stats_json(const Simulation& simulation, std::string_view algorithm, double wall_seconds) {
  std::map<std::string, double> totals;
  auto workers = nlohmann::ordered_json::array();
  for (int index = 0; index < simulation.worker_count(); ++index) {
    Worker& worker = simulation.worker(index);
    std::map<std::string, double> counters = worker.counters();
    counters["events"] = static_cast<double>(worker.executed());
    counters["dropped"] = static_cast<double>(worker.dropped());
    counters.try_emplace("rolled_back", 0);
    nlohmann::ordered_json& entry = workers.emplace_back();
    for (const auto& [name, value] : counters) {
      entry[name] = figure(value);
      // Every worker takes part in every round.
      totals[name] = name == "rounds" ? value : totals[name] + value;
    }
  }

  nlohmann::ordered_json stats{{"protocol", algorithm},
                               {"ranks", 1},
                               {"threads", simulation.worker_count()},
                               {"seed", simulation.options().seed}};
  for (const auto& [name, value] : totals) stats[name] = figure(value);
  stats["end_time"] = simulation.end_time();
  stats["wall_seconds"] = wall_seconds;
  stats["workers"] = workers;
  return stats.dump(2) + "\n";
}

}  // namespace sim

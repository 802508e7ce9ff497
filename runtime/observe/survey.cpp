#include "runtime/observe/survey.h"

#include <map>
#include <nlohmann/json.hpp>

#include "runtime/core/worker.h"
#include "runtime/protocols/protocols.h"

namespace sim {

std::string survey_json(const Simulation& simulation) {
  using Json = nlohmann::ordered_json;
  const auto type_of = [&](Rank rank) -> std::string {
    return simulation.worker(0).entity_type(simulation.founder_types()[rank]).state.name;
  };
  Json counts = Json::object();
  for (Rank rank = driver_rank; rank < simulation.founder_types().size(); ++rank)
    counts[type_of(rank)] = counts.value(type_of(rank), 0) + 1;

  std::map<std::pair<unsigned, unsigned>, double> delays;
  for (const EntityGraph::Link& link : simulation.graph().links) {
    double& least = delays.try_emplace({link.from, link.to}, link.delay).first->second;
    least = std::min(least, link.delay);
  }
  std::map<std::pair<std::string, std::string>, std::pair<long, double>> by_type;
  for (const auto& [pair, delay] : delays) {
    auto& [count, least] = by_type.try_emplace({type_of(pair.first), type_of(pair.second)}, 0, delay).first->second;
    ++count;
    least = std::min(least, delay);
  }
  Json links = Json::array();
  for (const auto& [types, found] : by_type)
    links.push_back({{"from", types.first}, {"to", types.second}, {"count", found.first}, {"lookahead", found.second}});

  // An infinite lookahead becomes null.
  const Advice advice = advise(simulation);
  return Json{{"entities", counts},
              {"links", links},
              {"lookahead", advice.lookahead},
              {"conservative", advice.conservative},
              {"protocol", advice.protocol},
              {"reason", advice.reason}}
             .dump(2) +
         "\n";
}

}  // namespace sim

#include "runtime/observe/survey.h"

#include <map>
#include <nlohmann/json.hpp>

namespace sim {

std::string survey_json(const Model& model, const std::vector<TypeId>& types, const EntityGraph& graph,
                        const Advice& advice) {
  using Json = nlohmann::ordered_json;
  const auto type_of = [&](EntityId id) -> std::string {
    return model.entities[types[id] - first_entity_type].state.name;
  };
  Json counts = Json::object();
  for (EntityId id = driver_id; id < types.size(); ++id) counts[type_of(id)] = counts.value(type_of(id), 0) + 1;

  std::map<std::pair<unsigned, unsigned>, double> delays;
  for (const EntityGraph::Link& link : graph.links) {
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
  for (const auto& [pair, found] : by_type)
    links.push_back({{"from", pair.first}, {"to", pair.second}, {"count", found.first}, {"lookahead", found.second}});

  // An infinite lookahead becomes null.
  return Json{{"entities", counts},
              {"links", links},
              {"regions", graph.regions.exist() ? Json(graph.regions.count) : Json()},
              {"largest_region", graph.regions.exist() ? Json(graph.regions.largest) : Json()},
              {"lookahead", advice.lookahead},
              {"conservative", advice.conservative},
              {"protocol", advice.protocol},
              {"reason", advice.reason}}
             .dump(2) +
         "\n";
}

}  // namespace sim

#include "runtime/core/entity_graph.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "runtime/core/worker.h"

namespace sim {
namespace {

// An entity that knows everybody says nothing about who belongs together.
constexpr long most_links_from_one = 1000;

// Calls visit(rank, prospect) for what the driver, and each entity that one of these events starts, is likely to do.
template <class Visit>
void for_each_habit(Worker& worker, std::span<Event* const> events, Visit&& visit) {
  Outlook outlook;
  if (Entity* driver = worker.find(driver_rank); driver != nullptr && !driver->core.ended) {
    worker.inspect(*driver, worker.type_of(*driver).look_ahead, outlook);
    // A driver that holds and then tells everybody something does so seldom.
    for (const Outlook::Prospect& prospect : outlook.prospects) {
      if (prospect.to || !(outlook.silent_until > 0)) visit(driver_rank, prospect);
    }
  }
  for (const Event* start : events) {
    if (start->kind != EventKind::start) continue;
    const EntityType& type = worker.entity_type(start->type);
    if (type.habits == nullptr) continue;
    void* memory = worker.pool().allocate(type.state.size);
    type.construct(memory);
    Entity& blank = *static_cast<Entity*>(memory);
    blank.core.name = start->target;
    blank.core.type = start->type;
    type.take_parameters(blank, *start);
    worker.inspect(blank, type.habits, outlook);
    for (const Outlook::Prospect& prospect : outlook.prospects) visit(start->target.rank, prospect);
    release_value(type.state, memory, worker.pool());
  }
}

template <class Key>
void keep_least(std::map<Key, double>& delays, const Key& key, double delay) {
  double& least = delays.try_emplace(key, delay).first->second;
  least = std::min(least, delay);
}

class GraphBuilder {
 public:
  explicit GraphBuilder(Simulation& simulation)
      : worker_(simulation.worker(0)), types_(simulation.founder_types()), stray_(types_.size(), infinity) {
    graph_.weights.assign(types_.size(), 1);
    for (const Route& route : simulation.model().routes) routes_.emplace(route.from, route.to);
  }

  EntityGraph build() {
    const std::span events(worker_.scheduled().begin(), worker_.scheduled().end());
    for_each_habit(worker_, events, [this](Rank rank, const Outlook::Prospect& prospect) {
      if (prospect.to) return link(rank, prospect.to.rank, prospect.delay);
      stray_[rank] = std::min(stray_[rank], prospect.delay);
    });
    for (const Event* event : events) add_names_held(*event);
    graph_.stray_delay = std::ranges::min(stray_);
    if (!worker_.simulation().options().report_file.empty()) {
      for (Rank rank = driver_rank; rank < stray_.size(); ++rank)
        keep_least(graph_.stray_delay_by_type, types_[rank], stray_[rank]);
    }
    return std::move(graph_);
  }

 private:
  void link(Rank from, Rank to, double delay) {
    if (from != to && delay != infinity)
      graph_.links.push_back({static_cast<unsigned>(from), static_cast<unsigned>(to), delay});
  }

  // An entity will most likely send to the names that it is given, and be answered.
  void add_names_held(const Event& event) {
    const auto find_names = worker_.payload_type(event.type).find_names;
    if (find_names == nullptr) return;
    NameFinder finder;
    find_names(finder, event.payload());
    if (finder.names.size() > most_links_from_one) return;
    const Rank holder = event.target.rank;
    for (const Ename& name : finder.names) {
      if (routes_.contains({types_[holder], types_[name.rank]})) link(holder, name.rank, stray_[holder]);
      if (routes_.contains({types_[name.rank], types_[holder]}) && types_[holder] != types_[name.rank])
        link(name.rank, holder, stray_[name.rank]);
    }
  }

  Worker& worker_;
  const std::vector<TypeId>& types_;
  std::vector<double> stray_;  // by rank
  std::set<std::pair<TypeId, TypeId>> routes_;
  EntityGraph graph_;
};

// Tarjan's algorithm. A path may be millions long, so it is kept in a list and not on the stack.
class ComponentFinder {
 public:
  ComponentFinder(const EntityGraph& graph, bool only_without_delay, Components& result)
      : result_(result), first_link_(graph.weights.size() + 1), lowest_(graph.weights.size()) {
    const auto counts = [&](const EntityGraph::Link& link) { return !only_without_delay || link.delay == 0; };
    for (const EntityGraph::Link& link : graph.links) first_link_[link.from] += counts(link) ? 1 : 0;
    std::partial_sum(first_link_.begin(), first_link_.end(), first_link_.begin());
    targets_.resize(first_link_.back());
    for (const EntityGraph::Link& link : graph.links) {
      if (counts(link)) targets_[--first_link_[link.from]] = link.to;
    }
  }

  void visit(unsigned root) {
    if (lowest_[root] == 0) enter(root);
    while (!path_.empty()) {
      Step& step = path_.back();
      if (step.link == first_link_[step.node + 1]) {
        leave(step.node, step.depth);
      } else if (const unsigned target = targets_[step.link]; lowest_[target] == 0) {
        enter(target);
      } else {
        lowest_[step.node] = std::min(lowest_[step.node], lowest_[target]);
        ++step.link;
      }
    }
  }

 private:
  struct Step {
    unsigned node;
    std::size_t link;  // the next to follow
    std::size_t depth;
  };

  void enter(unsigned node) {
    stack_.push_back(node);
    path_.push_back({node, first_link_[node], lowest_[node] = stack_.size()});
  }

  void leave(unsigned node, std::size_t depth) {
    path_.pop_back();
    if (lowest_[node] != depth) return;
    result_.sizes.push_back(static_cast<unsigned>(stack_.size() + 1 - depth));
    for (; stack_.size() >= depth; stack_.pop_back()) {
      result_.of[stack_.back()] = static_cast<unsigned>(result_.sizes.size() - 1);
      lowest_[stack_.back()] = SIZE_MAX;
    }
  }

  Components& result_;
  std::vector<std::size_t> first_link_;
  std::vector<unsigned> targets_;
  std::vector<std::size_t> lowest_;
  std::vector<unsigned> stack_;
  std::vector<Step> path_;
};

}  // namespace

EntityGraph expected_graph(Simulation& simulation) { return GraphBuilder(simulation).build(); }

double least_expected_delay(Worker& worker, std::span<Event* const> events) {
  double least = infinity;
  for_each_habit(worker, events, [&](Rank rank, const Outlook::Prospect& prospect) {
    if (prospect.to.rank != rank) least = std::min(least, prospect.delay);
  });
  return least;
}

EntityGraph measured_graph(const Simulation& simulation) {
  EntityGraph graph;
  graph.weights.assign(simulation.founder_types().size(), 0);
  for (int index = 0; index < simulation.worker_count(); ++index) {
    const Traffic& traffic = *simulation.worker(index).traffic();
    std::ranges::transform(graph.weights, traffic.events, graph.weights.begin(), std::plus());
    for (const auto& [pair, count] : traffic.messages) {
      graph.links.push_back({static_cast<unsigned>(pair >> 32), static_cast<unsigned>(pair), infinity, count});
    }
  }
  return graph;
}

Census take_census(const Simulation& simulation) {
  Census census;
  const std::vector<TypeId>& types = simulation.founder_types();
  for (Rank rank = driver_rank; rank < types.size(); ++rank) ++census.counts[types[rank]];
  for (const EntityGraph::Link& link : simulation.graph().links)
    keep_least(census.least_delays, {types[link.from], types[link.to]}, link.delay);
  for (const auto& [type, delay] : simulation.graph().stray_delay_by_type) census.least_delays[{type, 0}] = delay;
  return census;
}

Components::Components(const EntityGraph& graph, bool only_without_delay) : of(graph.weights.size()) {
  ComponentFinder finder(graph, only_without_delay, *this);
  for (unsigned rank = 0; rank < of.size(); ++rank) finder.visit(rank);
  std::ranges::reverse(sizes);
  for (unsigned& component : of) component = static_cast<unsigned>(sizes.size()) - 1 - component;
}

}  // namespace sim

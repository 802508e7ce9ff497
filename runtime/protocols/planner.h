// From a name that --protocol takes and the graph of the initial entities, to what will run.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "runtime/placement/entity_graph.h"
#include "runtime/protocols/protocols.h"

namespace sim {

// All that is decided about how a run goes.
struct RunPlan {
  const Protocol* protocol = nullptr;
  int workers = 1;             // in each process
  bool cuts_in_order = false;  // a pipeline of workers is better than the smallest cut
  std::string_view reason;     // if the run is not as it was asked to be, or is split in parts
};

// What the graph suggests.
struct Advice {
  double lookahead;               // the least delay between entities that are not kept together
  bool has_large_cycles;          // too large to give to one worker
  std::string_view conservative;  // the best of the conservative algorithms
  std::string_view protocol;      // the best of all
  std::string_view reason;
};

// The names that --protocol takes: the algorithms, and those that stand for one of them.
std::vector<std::string_view> protocol_names();

class Planner {
 public:
  struct Setting {
    int threads;
    int ranks;
    bool may_split_sequential_run;
    bool must_keep_protocol;  // even where it can gain nothing
  };

  // 'types' are those of the initial entities. It and the graph must outlive this.
  Planner(const EntityGraph& graph, const std::vector<TypeId>& types, const Setting& setting)
      : graph_(graph), types_(types), setting_(setting) {}

  RunPlan plan_for(std::string_view name);

  // Then no second thread can have anything to do.
  bool is_one_region() const;

  // It is worked out when first asked for, since that takes time in a large model.
  const Advice& advice();

 private:
  Advice advise() const;
  RunPlan sequential_plan() const;

  const EntityGraph& graph_;
  const std::vector<TypeId>& types_;
  Setting setting_;
  std::optional<Advice> advice_;
};

}  // namespace sim

// What goes into one entity's struct.
#pragma once

#include <vector>

#include "compiler/analysis/crossings.h"

namespace simc {

struct EntityPlan {
  struct Wait {
    const Stmt* stmt;
    const Function* function;

    // While it blocks, only a new message can enable it, so an arrival need not test the older ones again.
    bool is_stable;
  };

  EntityPlan(const Entity& planned, const EntityFacts& known, const Program& whole);

  // As 'waiting_at' has it.
  int number_of(const Stmt& wait) const { return numbers.at(&wait); }

  const Program& program;
  const Entity& entity;
  const EntityFacts& facts;
  std::vector<Crossing> crossings;  // only in a model with regions
  std::vector<Stage> stages;
  const Record* endsim;
  std::vector<const Function*> functions;
  std::vector<Wait> waits;
  std::map<const Stmt*, int> numbers;
  std::vector<const Record*> buffers;
  bool has_promises;
  bool handlers_declare_channels = false;
  bool reaches_out;
  bool may_stop = false;
  bool notes_holds = false;  // in 'hold_ends'
  bool may_be_restored;      // after running ahead of an early end
};

// A function that waits or looks at a buffer is written out in each entity that calls it.
bool belongs_to_entity(const Function& function);

}  // namespace simc

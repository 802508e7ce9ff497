// Where an optimistic protocol may do without a rollback or a saved state. It checks each short cut as it takes it.
#pragma once

#include <vector>

#include "compiler/analysis/flow_graph.h"

namespace simc {

struct Shortcuts {
  // Only waits look at these, so one that comes late can often just be put in the buffer.
  std::vector<const Record*> bufferable;

  // Declared, or found: taking one changes nothing, and leaves the entity waiting where it was.
  std::vector<const Record*> probes;
};

Shortcuts find_shortcuts(const Entity& entity, const FlowGraph& graph);

// Whether a rollback will seldom need the state that a hold or wait resumes from.
bool is_dead_state(const Entity& entity, const Stmt& wait);

}  // namespace simc

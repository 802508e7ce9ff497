// What the analysis knows about each entity, for code generation and for 'simc analyze'.
#pragma once

#include <map>

#include "compiler/analysis/lookahead.h"
#include "compiler/analysis/shortcuts.h"

namespace simc {

struct EntityFacts {
  EntityFacts(const Entity& entity, const Program& program)
      : graph(entity),
        run_ahead(plan_run_ahead(entity, graph, program)),
        lookahead(entity, graph, run_ahead, program),
        shortcuts(find_shortcuts(entity, graph)) {}

  FlowGraph graph;
  RunAhead run_ahead;
  Lookahead lookahead;
  Shortcuts shortcuts;
};

using Facts = std::map<const Entity*, EntityFacts>;

}  // namespace simc

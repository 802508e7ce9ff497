// Finds the holds whose sequel can run as soon as they begin.
//
// Nothing disturbs a hold, so what an entity does after one is certain until it next looks outside itself. A
// conservative engine runs that stretch early, with the clock set forward, and its sends are then known a whole hold in
// advance. That is what makes 'hold(service); invoke next with job;' parallel. The entity pauses at the end of the
// stretch, and goes on when its timeout really comes.
#pragma once

#include <map>
#include <set>
#include <string>

#include "compiler/analysis/flow_graph.h"
#include "compiler/analysis/loops.h"

namespace simc {

struct RunAhead {
  std::set<const Stmt*> holds;
  std::set<const Stmt*> pauses;  // before these statements

  // What follows one of them may take so long that the engine must be able to give it up, and leave it until its time.
  bool may_run_long = false;

  // The entity's handlers keep some hold from running ahead.
  bool handlers_interfere = false;

  // The handlers send nothing, so the entity is silent while its body is blocked.
  bool has_quiet_handlers = true;

  // All that it does follows from the order of its messages, and shows only in those that it sends. So the sequential
  // engine lets it go straight through a hold, and gives it what arrives meanwhile as of the hold's end.
  bool is_decoupled = false;
  LoopLimits small_limits;  // it goes through only if these are small, or an earlier error could wait for years

  bool pauses_at(const FlowGraph::Node& node) const;
};

// An entity pauses only before a statement, so this makes statements of a body's end and of some loops' tests.
void make_room_for_pauses(Program& program);

// Marks the statements that may pause, for the layout of frames.
RunAhead plan_run_ahead(const Entity& entity, const FlowGraph& graph, const Program& program);

// Whether the operation can affect another entity, or the end of the run.
bool reaches_out(const Expr& expr);

// Whether the model can lower its end once it is running.
bool may_end_early(const Program& program);

}  // namespace simc

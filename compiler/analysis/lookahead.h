// What an entity may yet do to others, and how soon, from each place at which its body can be blocked.
#pragma once

#include <optional>
#include <vector>

#include "compiler/analysis/bounds.h"
#include "compiler/analysis/run_ahead.h"

namespace simc {

// One operation that reaches out, as reached in one way.
struct Action {
  enum class Kind { send, cancel, create, limit, stop };

  Kind kind = Kind::send;
  const Expr* operation = nullptr;
  const Stmt* hold = nullptr;  // the hold that it is run ahead of, if any
  bool follows_hold = false;   // though it may not be run ahead of it
  bool in_handler = false;
};

// The action takes effect no sooner than 'lead' and then 'delay' after the event that causes it.
struct Prospect {
  Action action;
  Receivers receivers;
  Bound lead;
  Bound delay;
};

struct Stage {
  static constexpr int returned = -1;     // only the handlers are left
  static constexpr int every_other = -2;  // stands for all points that have no stage of their own

  int resume_point = 0;
  std::vector<Prospect> prospects;
};

// Frames must be laid out before anything is asked of it.
class Lookahead {
 public:
  Lookahead(const Entity& entity, const FlowGraph& graph, const RunAhead& run_ahead, const Program& program);

  // One stage for each resume point of the body. What it says stays true for the rest of the entity's life.
  std::vector<Stage> stages() const;

  // What the entity goes on doing once it has settled, in terms of its parameters. This guides placement.
  std::vector<Prospect> usual_outlook() const;

  // For reports. 'first_round' stops each path at the next wait for a message.
  std::vector<Action> actions_from(const std::vector<const FlowGraph::Node*>& start, bool first_round = false) const;
  std::vector<Action> handler_actions() const;
  std::vector<Action> recurring_actions() const;
  static std::vector<Prospect> bound_all(const std::vector<Action>& actions, BoundFinder& finder);

 private:
  std::vector<Prospect> prospects_from(const std::vector<const FlowGraph::Node*>& start) const;
  BoundFinder finder(const std::function<bool(const Variable&)>& is_settled) const;

  const Entity& entity_;
  const FlowGraph& graph_;
  const RunAhead& run_ahead_;
  bool is_driver_;
  mutable std::optional<Definitions> definitions_;
  mutable Arena arena_;
};

}  // namespace simc

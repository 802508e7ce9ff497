#include "compiler/analysis/lookahead.h"

#include <algorithm>
#include <tuple>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Node = FlowGraph::Node;
using Storage = Variable::Storage;

// Beyond this many, the resume points share one stage, which keeps the time and the generated code linear.
constexpr std::size_t most_stages = 24;

Action::Kind kind_of(const Expr& operation) {
  if (operation.is(Expr::Kind::send)) return Action::Kind::send;
  if (operation.is(Expr::Kind::create)) return Action::Kind::create;
  if (operation.is_builtin("cancel")) return Action::Kind::cancel;
  return operation.operands.empty() ? Action::Kind::stop : Action::Kind::limit;
}

void add(std::vector<Action>& actions, const Action& action) {
  const auto same = std::ranges::find_if(
      actions, [&](const Action& a) { return a.operation == action.operation && a.hold == action.hold; });
  if (same == actions.end()) return actions.push_back(action);
  same->follows_hold = same->follows_hold && action.follows_hold;
}

}  // namespace

Lookahead::Lookahead(const Entity& entity, const FlowGraph& graph, const RunAhead& run_ahead, const Program& program)
    : entity_(entity), graph_(graph), run_ahead_(run_ahead), is_driver_(&entity == program.driver) {}

std::vector<Action> Lookahead::actions_from(const std::vector<const Node*>& start, bool first_round) const {
  using Visit = std::tuple<const Node*, const Stmt*, bool>;
  std::set<Visit> seen;
  std::vector<Visit> pending;
  pending.reserve(start.size());
  for (const Node* node : start) pending.emplace_back(node, nullptr, false);
  std::vector<Action> actions;
  for (std::size_t done = 0; done < pending.size();) {
    auto [node, hold, follows_hold] = pending[done++];
    if (run_ahead_.pauses_at(*node)) hold = nullptr;
    if (!seen.emplace(node, hold, follows_hold).second) continue;
    const Action reached{.hold = hold, .follows_hold = follows_hold};
    for_each_expr_run(node->evaluates, [&](Expr& expr) {
      if (reaches_out(expr)) add(actions, {kind_of(expr), &expr, reached.hold, reached.follows_hold});
    });
    if (first_round && node->starts(Stmt::Kind::wait)) continue;
    if (node->blocks()) {
      hold = run_ahead_.holds.contains(node->stmt) ? node->stmt : nullptr;
      follows_hold = node->stmt->is(Stmt::Kind::hold);
    }
    for (const Node* next : node->next) pending.emplace_back(next, hold, follows_hold);
  }
  std::ranges::stable_sort(actions, {}, [](const Action& action) { return action.operation->location.offset; });
  return actions;
}

std::vector<Action> Lookahead::handler_actions() const {
  std::vector<Action> actions;
  for (const Function* handler : handlers_of(entity_)) {
    for_each_expr_run(*handler, [&](Expr& expr) {
      if (reaches_out(expr)) add(actions, {.kind = kind_of(expr), .operation = &expr, .in_handler = true});
    });
  }
  return actions;
}

// Those after a wait or hold that can come round again; or, if there is none, after any.
std::vector<Action> Lookahead::recurring_actions() const {
  std::vector<const Node*> all;
  std::vector<const Node*> repeated;
  for (const Node* node : FlowGraph::reach({graph_.entry()})) {
    if (!node->blocks()) continue;
    all.push_back(node);
    if (all.size() > 10 * most_stages || std::ranges::count(FlowGraph::reach(node->next), node) != 0)
      repeated.push_back(node);
  }
  std::vector<Action> actions = actions_from(repeated.empty() ? all : repeated);
  std::ranges::copy(handler_actions(), std::back_inserter(actions));
  return actions;
}

std::vector<Prospect> Lookahead::bound_all(const std::vector<Action>& actions, BoundFinder& finder) {
  const Bound none{Bound::Kind::interval, 0, 0};
  std::vector<Prospect> prospects;
  for (const Action& action : actions) {
    const std::vector<Expr*>& operands = action.operation->operands;
    const bool has_receiver = action.kind == Action::Kind::send || action.kind == Action::Kind::cancel;
    const bool has_delay = action.kind == Action::Kind::send || action.kind == Action::Kind::limit;
    Prospect prospect{action, has_receiver ? finder.receivers(*operands[0]) : Receivers{true},
                      action.hold != nullptr ? finder.bound(*action.hold->value) : none,
                      has_delay ? finder.bound(*operands.back()) : none};
    if (!prospect.receivers.is_empty()) prospects.push_back(std::move(prospect));
  }
  return prospects;
}

BoundFinder Lookahead::finder(const std::function<bool(const Variable&)>& is_settled) const {
  if (!definitions_) definitions_.emplace(entity_.reachable);
  return {*definitions_,
          [this, is_settled](const Variable& variable, bool in_the_past) {
            if (variable.is(Storage::global)) return !(in_the_past && is_driver_);
            if (variable.is(Storage::param) || variable.is(Storage::constant)) return true;
            if (variable.owner != entity_.body || variable.home != Variable::Home::state) return false;
            if (!variable.is_written && std::ranges::count(entity_.parameters, &variable) != 0) return true;
            return !in_the_past && is_settled(variable);
          },
          arena_};
}

std::vector<Prospect> Lookahead::prospects_from(const std::vector<const Node*>& start) const {
  std::set<const Variable*> changing;
  const auto note_write = [&](Expr& expr) {
    if (expr.is_written) changing.insert(expr.variable);
  };
  for (const Function* handler : handlers_of(entity_)) for_each_expr_run(*handler, note_write);
  std::vector<Expr*> code;
  for (const Node* node : FlowGraph::reach(start)) {
    changing.insert(node->stmt->variable);
    code.insert(code.end(), node->evaluates.begin(), node->evaluates.end());
  }
  for_each_expr_run(code, note_write);

  std::vector<Action> actions = actions_from(start);
  std::ranges::copy(handler_actions(), std::back_inserter(actions));
  BoundFinder bounds = finder([&](const Variable& variable) { return !changing.contains(&variable); });
  return bound_all(actions, bounds);
}

std::vector<Stage> Lookahead::stages() const {
  std::map<int, std::vector<const Node*>> starts;
  for_each_stmt(entity_.body->body, [&](Stmt& stmt) {
    if (stmt.resume_point != 0)
      starts[stmt.resume_point] =
          stmt.is(Stmt::Kind::hold) ? graph_.start_of(&stmt)->next : std::vector{graph_.start_of(&stmt)};
    if (run_ahead_.pauses.contains(&stmt)) starts[stmt.pause_point] = {graph_.start_of(&stmt)};
    // The engine runs this one ahead at once, so the entity is never found there with anything still to do.
    if (run_ahead_.holds.contains(&stmt)) starts[stmt.resume_point] = {graph_.start_of(&stmt)};
  });
  std::vector<Stage> stages;
  if (entity_.has_handlers()) stages.push_back({Stage::returned, prospects_from({})});
  if (starts.size() <= most_stages) {
    for (const auto& [point, nodes] : starts) stages.push_back({point, prospects_from(nodes)});
    return stages;
  }
  std::vector<const Node*> all;
  for (const auto& [point, nodes] : starts) all.insert(all.end(), nodes.begin(), nodes.end());
  stages.push_back({Stage::every_other, prospects_from(all)});
  return stages;
}

std::vector<Prospect> Lookahead::usual_outlook() const {
  BoundFinder bounds = finder([](const Variable&) { return false; });
  return bound_all(recurring_actions(), bounds);
}

}  // namespace simc

#include "compiler/analysis/shortcuts.h"

#include <algorithm>

#include "compiler/semantics/effects.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Node = FlowGraph::Node;

constexpr Effects lasting = outside_writes | outward_effects.without({Effect::sends, Effect::prints});

std::vector<const Function*> handlers_for(const Entity& entity, const Record* message) {
  std::vector<const Function*> handlers = handlers_of(entity);
  std::erase_if(handlers, [&](const Function* handler) { return handler->parameters[0]->type != message->type; });
  return handlers;
}

bool is_looked_at(const Entity& entity, const Record* message) {
  bool is = false;
  for (const Function* function : entity.reachable) {
    if (function->is(Function::Kind::finalize)) continue;
    for_each_expr(function->body,
                  [&](Expr& expr) { is = is || (expr.is(Expr::Kind::buffer) && expr.message == message); });
  }
  return is;
}

bool lies_in(const Location& part, const Location& whole) {
  return part.file == whole.file && part.offset >= whole.offset && part.offset < whole.offset + whole.length;
}

bool leaves_state_alone(Stmt* body) {
  bool changes = effects_of(body).has_any(lasting);
  for_each_expr(body, [&](Expr& expr) {
    changes =
        changes || (expr.is_written && expr.variable != nullptr && !lies_in(expr.variable->location, body->location));
  });
  for_each_stmt(body, [&](Stmt& stmt) {
    changes =
        changes || stmt.is(Stmt::Kind::return_from) || stmt.is(Stmt::Kind::break_out) || stmt.is(Stmt::Kind::go_to);
  });
  return !changes;
}

bool only_returns_to(const Node& wait, const Node* branch) {
  return std::ranges::all_of(FlowGraph::reach({branch}, &Node::blocks), [&](const Node* node) {
    if (node == &wait) return true;
    return node->part != Node::Part::end &&
           (lies_in(node->stmt->location, branch->stmt->location) || (node->evaluates.empty() && !node->blocks()));
  });
}

bool is_probe(const Entity& entity, const FlowGraph& graph, const Record* message) {
  bool is_harmless = std::ranges::none_of(handlers_for(entity, message),
                                          [](const Function* handler) { return handler->effects.has_any(lasting); });
  for (const Node& node : graph.nodes()) {
    if (!node.starts(Stmt::Kind::wait)) continue;
    for (const Branch& branch : node.stmt->branches) {
      if (std::ranges::count(branch.conditions, message, &Condition::message) == 0) continue;
      is_harmless = is_harmless && branch.conditions.size() == 1 && node.stmt->value == nullptr &&
                    leaves_state_alone(branch.body) && only_returns_to(node, graph.start_of(branch.body));
    }
  }
  return is_harmless;
}

}  // namespace

Shortcuts find_shortcuts(const Entity& entity, const FlowGraph& graph) {
  Shortcuts shortcuts;
  for (const Record* message : entity.received) {
    if (handlers_for(entity, message).empty() && !is_looked_at(entity, message))
      shortcuts.bufferable.push_back(message);
    if (message->is_probe || is_probe(entity, graph, message)) shortcuts.probes.push_back(message);
  }
  return shortcuts;
}

bool is_dead_state(const Entity& entity, const Stmt& wait) {
  if (wait.is(Stmt::Kind::hold)) return !entity.has_handlers();
  return std::ranges::any_of(
      wait.branches, [](const Branch& branch) { return std::ranges::any_of(branch.conditions, &Condition::is_ctype); });
}

}  // namespace simc

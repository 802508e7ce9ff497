#include "compiler/analysis/flow_graph.h"

#include <set>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Kind = Stmt::Kind;
using Part = FlowGraph::Node::Part;

class CallFollower {
 public:
  explicit CallFollower(const std::function<void(Expr&)>& visit) : visit_(visit) {}

  template <class Root>
  void follow(Root* root) {
    for_each_expr(root, [this](Expr& expr) {
      visit_(expr);
      if (expr.is(Expr::Kind::call) && !expr.function->waits() && seen_.insert(expr.function).second)
        follow(expr.function->body);
    });
  }

 private:
  const std::function<void(Expr&)>& visit_;
  std::set<const Function*> seen_;
};

}  // namespace

void for_each_expr_run(const std::vector<Expr*>& roots, const std::function<void(Expr&)>& visit) {
  CallFollower follower(visit);
  for (Expr* root : roots) follower.follow(root);
}

void for_each_expr_run(const Function& function, const std::function<void(Expr&)>& visit) {
  CallFollower(visit).follow(function.body);
}

std::vector<const Function*> handlers_of(const Entity& entity) {
  std::vector<const Function*> functions;
  for (const auto* handlers : {&entity.prehandlers, &entity.posthandlers}) {
    for (const Handler& handler : *handlers) functions.push_back(handler.function);
  }
  return functions;
}

FlowGraph::FlowGraph(const Entity& entity) : entry_(build(*entity.body).entry) {}

std::vector<const FlowGraph::Node*> FlowGraph::reach(const std::vector<const Node*>& from,
                                                     const std::function<bool(const Node&)>& stops) {
  std::set<const Node*> seen;
  std::vector<const Node*> found;
  const auto add_all = [&](const std::vector<const Node*>& nodes) {
    for (const Node* node : nodes) {
      if (seen.insert(node).second) found.push_back(node);
    }
  };
  add_all(from);
  for (std::size_t done = 0; done < found.size();) {
    const Node& node = *found[done++];
    if (!stops || !stops(node)) add_all(node.next);
  }
  return found;
}

FlowGraph::Node* FlowGraph::add(Stmt* stmt, Part part, const Function* function) {
  return &nodes_.emplace_back(Node{stmt, part, function});
}

FlowGraph::Node* FlowGraph::label(const Label* label, Stmt* stmt, const Function* function) {
  Node*& node = labels_[label];
  if (node == nullptr) node = add(stmt, Part::start, function);
  return node;
}

FlowGraph::Ends FlowGraph::build(const Function& function) {
  if (!functions_.contains(&function)) {
    Node* exit = add(function.body, Part::end, &function);
    const Node* entry = build(function.body, exit, {&function, exit});
    functions_[&function] = {entry, exit};
  }
  return functions_[&function];
}

// Returns the statement's first node. 'after' is what follows it.
const FlowGraph::Node* FlowGraph::build(Stmt* stmt, const Node* after, const Exits& exits) {
  Node& node =
      stmt->is(Kind::label) ? *label(stmt->label, stmt, exits.function) : *add(stmt, Part::start, exits.function);
  starts_[stmt] = &node;
  node.stmt = stmt;
  node.evaluates = expressions_of(*stmt);
  switch (stmt->kind) {
    case Kind::block:
      for (std::size_t index = stmt->body.size(); index-- > 0;) after = build(stmt->body[index], after, exits);
      node.next = {after};
      break;
    case Kind::if_else:
      node.next = {build(stmt->body[0], after, exits),
                   stmt->body.size() > 1 ? build(stmt->body[1], after, exits) : after};
      break;
    case Kind::loop:
    case Kind::do_while:
      build_loop(node, after, exits);
      break;
    case Kind::switch_on:
      node.next = {after};
      build(stmt->body[0], after, {exits.function, exits.on_return, after, exits.on_continue, &node});
      break;
    case Kind::case_label:
      if (stmt->value == nullptr) {
        exits.open_switch->next[0] = &node;
      } else {
        exits.open_switch->next.push_back(&node);
      }
      node.next = {after};
      break;
    case Kind::go_to:
      node.next = {label(stmt->label, stmt, exits.function)};
      break;
    case Kind::break_out:
    case Kind::continue_on:
    case Kind::return_from:
      node.next = {stmt->is(Kind::break_out)     ? exits.on_break
                   : stmt->is(Kind::continue_on) ? exits.on_continue
                                                 : exits.on_return};
      break;
    case Kind::wait: {
      bool times_out_unseen = stmt->value != nullptr;
      for (const Branch& branch : stmt->branches) {
        node.next.push_back(build(branch.body, after, exits));
        times_out_unseen = times_out_unseen && !branch.conditions.empty();
      }
      if (times_out_unseen) node.next.push_back(after);
      break;
    }
    case Kind::await: {
      const Ends callee = build(*stmt->value->function);
      node.next = {callee.entry};
      callee.exit->next.push_back(after);
      break;
    }
    default:
      node.next = {after};
  }
  return &node;
}

void FlowGraph::build_loop(Node& start, const Node* after, Exits exits) {
  Stmt* stmt = start.stmt;
  Node* head = add(stmt, Part::head, exits.function);
  Node* tail = add(stmt, Part::tail, exits.function);
  exits.on_break = after;
  exits.on_continue = tail;
  start.evaluates.clear();
  start.next = {head};
  head->next = {build(stmt->body[0], tail, exits)};
  tail->next = {head};
  if (stmt->step != nullptr) tail->evaluates = {stmt->step};
  if (stmt->value == nullptr || (stmt->value->value && stmt->value->value->is_true())) return;
  Node* test = stmt->is(Kind::loop) ? head : tail;
  test->evaluates = {stmt->value};
  test->next.push_back(after);
}

}  // namespace simc

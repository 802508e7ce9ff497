// The ways that control can go through one entity's body, and through the waiting functions that it calls.
// A function returns to all of its callers here, which adds paths and loses none.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <vector>

#include "compiler/semantics/program.h"

namespace simc {

class FlowGraph {
 public:
  struct Node {
    // 'start' is where a statement begins. A loop has a 'head' too, which each round passes; 'tail' is its step, or the
    // test of a do loop. 'end' is the end of a function.
    enum class Part { start, head, tail, end };

    Stmt* stmt = nullptr;
    Part part = Part::start;
    const Function* function = nullptr;
    std::vector<Expr*> evaluates;
    std::vector<const Node*> next;

    bool starts(Stmt::Kind kind) const { return part == Part::start && stmt->is(kind); }
    bool blocks() const { return starts(Stmt::Kind::hold) || starts(Stmt::Kind::wait); }
  };

  explicit FlowGraph(const Entity& entity);
  FlowGraph(const FlowGraph&) = delete;
  FlowGraph& operator=(const FlowGraph&) = delete;

  const Node* entry() const { return entry_; }
  const Node* start_of(const Stmt* stmt) const { return starts_.at(stmt); }
  const std::deque<Node>& nodes() const { return nodes_; }

  // The nodes that can be reached from 'from', themselves included, without going on from any that 'stops'.
  static std::vector<const Node*> reach(const std::vector<const Node*>& from,
                                        const std::function<bool(const Node&)>& stops = {});

 private:
  struct Exits {
    const Function* function;
    const Node* on_return;
    const Node* on_break = nullptr;
    const Node* on_continue = nullptr;
    Node* open_switch = nullptr;
  };

  struct Ends {
    const Node* entry = nullptr;
    Node* exit = nullptr;
  };

  Node* add(Stmt* stmt, Node::Part part, const Function* function);
  Node* label(const Label* label, Stmt* stmt, const Function* function);
  Ends build(const Function& function);
  const Node* build(Stmt* stmt, const Node* after, const Exits& exits);
  void build_loop(Node& start, const Node* after, Exits exits);

  std::deque<Node> nodes_;
  std::map<const Stmt*, const Node*> starts_;
  std::map<const Label*, Node*> labels_;
  std::map<const Function*, Ends> functions_;
  const Node* entry_;
};

// Visits the expression, and all that runs in the functions that it calls without waiting.
void for_each_expr_run(const std::vector<Expr*>& roots, const std::function<void(Expr&)>& visit);
void for_each_expr_run(const Function& function, const std::function<void(Expr&)>& visit);

// All of an entity's pre- and posthandlers.
std::vector<const Function*> handlers_of(const Entity& entity);

}  // namespace simc

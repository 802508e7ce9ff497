#include "compiler/semantics/pruning.h"

#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

class Pruner {
 public:
  explicit Pruner(Program& program) : program_(program) {}

  void run() {
    find_what_is_named();
    // What one message sets going may send another.
    for (std::size_t known = SIZE_MAX; std::exchange(known, sent_.size()) != sent_.size();) find_what_runs();
    for (const Function* function : program_.functions) fold(*function);
    for (Entity* entity : program_.entities) {
      std::erase_if(entity->prehandlers, [this](const Handler& handler) { return !runs_.contains(handler.function); });
      drop_unused_variables(*entity);
    }
  }

 private:
  bool is_needless(const Handler& handler) const {
    return handler.function->location.is_in_library() && handler.message->name.starts_with("__") &&
           !sent_.contains(handler.message);
  }

  bool is_ruled_out(const Expr& test) const {
    if (test.is_builtin("__is_sent")) return !sent_.contains(test.message);
    if (test.is_builtin("__is_named")) return !named_.contains(test.text);
    if (!test.is(Expr::Kind::logical)) return false;
    return is_ruled_out(*test.operands[0]) && (test.text == "&&" || is_ruled_out(*test.operands[1]));
  }

  bool never_runs_first_branch(const Stmt& stmt) const {
    return stmt.is(Stmt::Kind::if_else) && is_ruled_out(*stmt.value);
  }

  void find_what_is_named() {
    for (const Function* function : program_.functions) {
      for_each_expr(function->body, [this](const Expr& expr) {
        if (expr.variable != nullptr && expr.variable->is(Variable::Storage::member) &&
            expr.variable->location.is_in_library() && !expr.location.is_in_library())
          named_.insert(expr.variable->name);
      });
    }
  }

  void find_what_runs() {
    runs_.clear();
    reach(program_.initializer);
    for (const Function* condition : program_.trace_conditions) reach(condition);
    for (const Entity* entity : program_.entities) {
      reach(entity->body);
      for (const Function* finalizer : entity->finalizers) reach(finalizer);
      for (const auto* handlers : {&entity->prehandlers, &entity->posthandlers, &entity->warp_rules}) {
        for (const Handler& handler : *handlers) {
          // An entity that lost its last handler would end with its body.
          const bool may_go = handlers == &entity->prehandlers && &handler != &handlers->front();
          if (may_go && is_needless(handler)) continue;
          reach(handler.function);
          reach(handler.repair);
        }
      }
    }
    while (!pending_.empty()) {
      const Stmt* stmt = pending_.back();
      pending_.pop_back();
      look_at(*stmt);
    }
  }

  void reach(const Function* function) {
    if (function != nullptr && runs_.insert(function).second && function->body != nullptr)
      pending_.push_back(function->body);
  }

  void look_at(const Stmt& stmt) {
    const bool skips_branch = never_runs_first_branch(stmt);
    pending_.insert(pending_.end(), stmt.body.begin() + (skips_branch ? 1 : 0), stmt.body.end());
    if (skips_branch) return;
    for (const Branch& branch : stmt.branches) pending_.push_back(branch.body);
    for (Expr* root : expressions_of(stmt)) {
      for_each_expr(root, [this](Expr& expr) {
        if (expr.is(Expr::Kind::send)) sent_.insert(expr.operands[1]->type->record);
        if (expr.is(Expr::Kind::call)) reach(expr.function);
        if (expr.variable != nullptr) used_.insert(expr.variable);
      });
    }
  }

  void fold(const Function& function) {
    for_each_stmt(function.body, [&](Stmt& stmt) {
      while (never_runs_first_branch(stmt))
        stmt = stmt.body.size() > 1 ? *stmt.body[1] : Stmt{.location = stmt.location};
      // An entity counts the statements of its bases, so those stay.
      if (!stmt.is(Stmt::Kind::block) || (&stmt == function.body && function.is(Function::Kind::body))) return;
      std::erase_if(stmt.body,
                    [this](const Stmt* inner) { return never_runs_first_branch(*inner) && inner->body.size() == 1; });
    });
    for_each_expr(function.body, [this](Expr& expr) {
      if (expr.is_builtin("__is_sent") || expr.is_builtin("__is_named") || is_ruled_out(expr))
        expr = *program_.number(is_ruled_out(expr) ? 0 : 1, types::boolean, expr.location);
    });
  }

  void drop_unused_variables(Entity& entity) const {
    const auto is_unused = [this](const Stmt* stmt) {
      return stmt->is(Stmt::Kind::declare) && stmt->value == nullptr && stmt->variable->location.is_in_library() &&
             !used_.contains(stmt->variable) && !named_.contains(stmt->variable->name);
    };
    std::vector<Stmt*>& body = entity.body->body->body;
    entity.base_statements -=
        static_cast<std::size_t>(std::ranges::count_if(std::span(body).first(entity.base_statements), is_unused));
    std::erase_if(body, is_unused);
  }

  Program& program_;
  std::set<const Record*> sent_;
  std::set<std::string> named_;
  std::set<const Function*> runs_;
  std::set<const Variable*> used_;
  std::vector<const Stmt*> pending_;
};

}  // namespace

void prune_library(Program& program) { Pruner(program).run(); }

void drop_unmade_entities(Program& program) {
  std::set<const Entity*> named;
  for (const Function* function : program.functions)
    for_each_expr(function->body, [&](Expr& expr) { named.insert(expr.entity); });
  const auto is_unmade = [&](const Entity* entity) {
    return entity->location.is_in_library() && !named.contains(entity);
  };
  std::erase_if(program.entities, is_unmade);
  for (Entity* entity : program.entities) {
    while (entity->base != nullptr && is_unmade(entity->base)) entity->base = entity->base->base;
  }
}

}  // namespace simc

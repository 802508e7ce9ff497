#include "compiler/semantics/origins.h"

#include <algorithm>
#include <set>
#include <utility>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

bool is_library_routine(const Function& function) {
  using enum Function::Kind;
  return function.location.is_in_library() && (function.is(free) || function.is(method) || function.is(member));
}

bool has_library_layer(const Entity* entity) {
  return entity != nullptr && (entity->location.is_in_library() || has_library_layer(entity->base));
}

class Origins {
 public:
  explicit Origins(Program& program) : program_(program) {}

  void run() {
    for (Entity* entity : program_.entities) {
      if (entity != program_.driver && has_library_layer(entity))
        entity->made_at = entity->parameters.emplace_back(add_parameter(*entity->body, Variable::Storage::member));
    }
    find_takers();
    find_endless_loops();
    for (Function* function : program_.functions)
      for_each_expr(function->body, [&](Expr& expr) { supply(expr, *function); });
  }

 private:
  Variable* add_parameter(Function& owner, Variable::Storage storage) {
    return program_.arena.make(Variable{.name = std::string(origin_name),
                                        .location = owner.location,
                                        .type = types::int64,
                                        .storage = storage,
                                        .owner = &owner});
  }

  bool needs_origin(const Expr& expr) const {
    return expr.is_builtin(origin_name) || (expr.is(Expr::Kind::call) && takers_.contains(expr.function)) ||
           (expr.is(Expr::Kind::create) && expr.entity->made_at != nullptr);
  }

  void find_takers() {
    for (std::size_t known = SIZE_MAX; std::exchange(known, takers_.size()) != takers_.size();) {
      for (Function* function : program_.functions) {
        if (!is_library_routine(*function)) continue;
        for_each_expr(function->body, [&](Expr& expr) {
          if (needs_origin(expr) && takers_.insert(function).second)
            function->parameters.push_back(add_parameter(*function, Variable::Storage::local));
        });
      }
    }
  }

  // The calls that lie in a loop with no test, or in a function that such a loop calls.
  void find_endless_loops() {
    std::vector<Stmt*> pending;
    for (const Function* function : program_.functions) {
      for_each_stmt(function->body, [&](Stmt& stmt) {
        const bool is_loop = stmt.is(Stmt::Kind::loop) || stmt.is(Stmt::Kind::do_while);
        if (is_loop && (stmt.value == nullptr || (stmt.value->value && stmt.value->value->is_true())))
          pending.push_back(&stmt);
      });
    }
    while (!pending.empty()) {
      Stmt* code = pending.back();
      pending.pop_back();
      for_each_expr(code, [&](Expr& expr) {
        if (expr.is(Expr::Kind::call) && in_endless_loop_.insert(&expr).second) pending.push_back(expr.function->body);
      });
    }
  }

  Expr* place_of(const Expr& use, const Function& function) {
    Variable* made_at = function.entity != nullptr ? function.entity->made_at : nullptr;
    if (made_at != nullptr && use.location.is_in_library()) {
      made_at->is_captured = true;
      return program_.converted(program_.use(made_at, use.location), types::int32);
    }
    program_.places.push_back(use.location);
    return program_.number(std::ssize(program_.places), types::int32, use.location);
  }

  Expr* origin_of(const Expr& use, const Function& function) {
    if (takers_.contains(&function)) return program_.use(function.parameters.back(), use.location);
    Expr* is_endless = program_.number(in_endless_loop_.contains(&use) ? 1 : 0, types::boolean, use.location);
    return program_.add(Expr{.kind = Expr::Kind::builtin,
                             .type = types::int64,
                             .location = use.location,
                             .operands = {place_of(use, function), is_endless},
                             .builtin = &builtin_named("(origin)")});
  }

  // One expression may stand in the tree twice.
  void supply(Expr& use, const Function& function) {
    if (!needs_origin(use) || !supplied_.insert(&use).second) return;
    Expr* origin = origin_of(use, function);
    if (use.is(Expr::Kind::builtin)) {
      use = *origin;
    } else if (use.is(Expr::Kind::call)) {
      use.operands.push_back(origin);
    } else {
      use.operands.insert(use.operands.begin() + std::ssize(use.entity->parameters) - 1, origin);
    }
  }

  Program& program_;
  std::set<const Function*> takers_;  // of the hidden parameter
  std::set<const Expr*> in_endless_loop_;
  std::set<const Expr*> supplied_;
};

}  // namespace

void pass_origins(Program& program) { Origins(program).run(); }

}  // namespace simc

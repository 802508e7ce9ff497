#include "compiler/analysis/sharing.h"

#include <algorithm>
#include <optional>
#include <set>

#include "compiler/semantics/effects.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Routes = std::vector<Topology::Route>;

// Which types of entity may meet in a cluster.
class Clusters {
 public:
  Clusters(const Program& program, const Routes& routes) {
    const auto is_near = [](const Topology::Route& route) {
      return route.message == nullptr && route.operation->text == "near";
    };
    // In set-up, 'near' may name anything that the driver has made.
    const bool joins_any = std::ranges::any_of(routes, [&](const Topology::Route& route) {
      return is_near(route) && !route.operation->operands.back()->is_builtin("(self)");
    });
    for (const Topology::Route& route : routes) {
      if (is_near(route)) joiners_.insert(route.to);
      if (!is_near(route) && !(joins_any && route.message == nullptr && route.from == program.driver)) continue;
      if (root(route.to) != root(route.from)) parents_[root(route.to)] = root(route.from);
    }
  }

  bool may_meet(const Entity* a, const Entity* b) const { return a == b ? joiners_.contains(a) : root(a) == root(b); }

 private:
  const Entity* root(const Entity* entity) const {
    while (parents_.contains(entity)) entity = parents_.at(entity);
    return entity;
  }

  std::map<const Entity*, const Entity*> parents_;
  std::set<const Entity*> joiners_;
};

struct SharedUse {
  const Entity* entity;
  Location location;
  bool writes = false;
};

// One for each type of entity that uses the variable.
std::map<const Variable*, std::vector<SharedUse>> find_shared_uses(const Program& program, const Topology& topology) {
  std::map<const Variable*, std::vector<SharedUse>> uses;
  for (const Entity* entity : program.entities) {
    if (!topology.is_made(entity)) continue;
    for (const Function* function : entity->reachable) {
      for_each_expr(function->body, [&](const Expr& expr) {
        if (expr.variable == nullptr || !expr.variable->is(Variable::Storage::shared)) return;
        std::vector<SharedUse>& known = uses[expr.variable];
        if (known.empty() || known.back().entity != entity) known.push_back({entity, expr.location});
        known.back().writes = known.back().writes || expr.is_written;
      });
    }
  }
  return uses;
}

// Follows one entity's code in the order of the text, to see whether a message goes with its changes to a variable:
// after one, in the same loop, or before it with no wait between.
class WakeUpSearch {
 public:
  WakeUpSearch(const Variable* variable, const std::set<const Expr*>& sends) : variable_(variable), sends_(sends) {}

  // Where the entity changes the variable, if it never sends a message with that.
  std::optional<Location> find_silent_change(const Entity& entity, bool is_driver) {
    const auto is_delayed = [](const Expr* send) {
      return !send->operands[2]->value || send->operands[2]->value->real != 0;
    };
    if (std::ranges::any_of(sends_, is_delayed)) return std::nullopt;
    std::optional<Location> change;
    for (const Function* function : entity.reachable) {
      in_set_up_ = is_driver && function == entity.body;
      const Summary& summary = summaries_[function] = follow(function->body);
      if (summary.wakes || (function->sees_message() && summary.change && !sends_.empty())) return std::nullopt;
      if (summary.change && (function == entity.body || function->sees_message())) change = summary.change;
    }
    return change;
  }

 private:
  struct Summary {
    std::optional<Location> change;
    bool sends = false;
    bool has_just_sent = false;  // since the last wait
    bool wakes = false;

    void then(const Summary& next, bool next_waits) {
      wakes = wakes || next.wakes || (change && next.sends) || (has_just_sent && next.change && !next_waits);
      if (!change) change = next.change;
      sends = sends || next.sends;
      has_just_sent = next.has_just_sent || (has_just_sent && !next_waits);
    }
  };

  void follow(const Expr& expr, Summary& summary) {
    for (const Expr* operand : expr.operands) follow(*operand, summary);
    const bool waits = expr.function != nullptr && expr.function->waits();
    in_set_up_ = in_set_up_ && !waits;
    Summary own = summaries_[expr.function];
    if (expr.variable == variable_ && expr.is_written) own.change = expr.location;
    if (in_set_up_) own.change.reset();
    if (sends_.contains(&expr)) own.sends = own.has_just_sent = true;
    summary.then(own, waits);
  }

  void follow(Stmt& stmt, Summary& summary) {
    const bool repeats = stmt.is(Stmt::Kind::loop) || stmt.is(Stmt::Kind::do_while) || stmt.is(Stmt::Kind::for_each);
    if (repeats && in_set_up_) in_set_up_ = !effects_of(&stmt).has(Effect::waits);
    Summary round;
    Summary& inside = repeats ? round : summary;
    for (const Expr* expr : expressions_of(stmt)) follow(*expr, inside);
    if (stmt.suspends()) in_set_up_ = inside.has_just_sent = false;
    for (Stmt* inner : stmt.body) follow(*inner, inside);
    for (const Branch& branch : stmt.branches) follow(*branch.body, inside);
    has_jumps_ = has_jumps_ || stmt.is(Stmt::Kind::go_to);
    if (!repeats) return;
    round.wakes = round.wakes || (round.change && round.sends);
    summary.then(round, effects_of(&stmt).has(Effect::waits));
  }

  Summary follow(Stmt* body) {
    Summary summary;
    has_jumps_ = false;
    if (body != nullptr) follow(*body, summary);
    summary.wakes = summary.wakes || (has_jumps_ && summary.change && summary.sends);
    return summary;
  }

  const Variable* variable_;
  const std::set<const Expr*>& sends_;
  std::map<const Function*, Summary> summaries_;
  bool in_set_up_ = false;  // what is written then is where the variable starts
  bool has_jumps_ = false;
};

bool grows_with_clock(const Expr& expr) {
  if (expr.is_builtin("sclock")) return true;
  if (!expr.is(Expr::Kind::binary) || (expr.text != "+" && expr.text != "-")) return false;
  return grows_with_clock(*expr.operands[0]) && !effects_of(expr.operands[1]).has(Effect::reads_clock);
}

// 'sclock() >= opening', which the mere passing of time makes true.
bool waits_for_clock(const Expr& guard) {
  if (guard.is(Expr::Kind::logical)) return waits_for_clock(*guard.operands[0]) || waits_for_clock(*guard.operands[1]);
  if (!guard.is(Expr::Kind::binary) || guard.type != types::boolean || (guard.text[0] != '<' && guard.text[0] != '>'))
    return false;
  const std::size_t greater = guard.text[0] == '>' ? 0 : 1;
  return grows_with_clock(*guard.operands[greater]) &&
         !effects_of(guard.operands[1 - greater]).has(Effect::reads_clock);
}

void add_shared_read(const Expr& expr, std::vector<const Variable*>& variables, std::set<const Function*>& seen) {
  if (expr.variable != nullptr && expr.variable->is(Variable::Storage::shared)) variables.push_back(expr.variable);
  if (expr.function != nullptr && seen.insert(expr.function).second)
    for_each_expr(expr.function->body, [&](const Expr& inner) { add_shared_read(inner, variables, seen); });
}

class GuardCheck {
 public:
  GuardCheck(const Program& program, const Topology& topology, Diagnostics& diagnostics)
      : program_(program),
        diagnostics_(diagnostics),
        routes_(topology.routes()),
        clusters_(program, routes_),
        uses_(find_shared_uses(program, topology)) {}

  void check(const Entity& waiter, const Condition& condition) {
    const auto is_alarm = [&](const Topology::Route& route) { return route.to == &waiter && route.is_timer; };
    if (std::ranges::any_of(routes_, is_alarm)) return;
    if (waits_for_clock(*condition.guard)) {
      diagnostics_.report(Problem::guard_not_retested, condition.guard->location,
                          {"time passes", "hold until that time first, or give the wait a time and repeat it"});
      return;
    }
    std::vector<const Variable*> variables;
    std::set<const Function*> seen;
    for_each_expr(condition.guard, [&](const Expr& expr) { add_shared_read(expr, variables, seen); });
    for (const Variable* variable : variables) {
      const std::optional<Location> change = find_silent_change(waiter, variable);
      if (!change) continue;
      diagnostics_
          .report(Problem::guard_not_retested, condition.guard->location,
                  {in_quotes(variable->name) + " changes",
                   "send this entity one after the change, and take it in a handler"})
          .note(*change, "it changes here");
      return;
    }
  }

 private:
  // Some changes only make a guard false, so one that comes with a message is enough.
  std::optional<Location> find_silent_change(const Entity& waiter, const Variable* variable) {
    std::optional<Location> found;
    for (const SharedUse& use : uses_[variable]) {
      if (!use.writes || !clusters_.may_meet(use.entity, &waiter)) continue;
      std::set<const Expr*> sends;
      for (const Topology::Route& route : routes_) {
        if (route.from == use.entity && route.to == &waiter && route.message != nullptr) sends.insert(route.operation);
      }
      const auto search = [&](const std::set<const Expr*>& among) {
        return WakeUpSearch(variable, among).find_silent_change(*use.entity, use.entity == program_.driver);
      };
      const std::optional<Location> change = search({});
      if (change && !search(sends)) return std::nullopt;
      if (!found) found = change;
    }
    return found;
  }

  const Program& program_;
  Diagnostics& diagnostics_;
  Routes routes_;
  Clusters clusters_;
  std::map<const Variable*, std::vector<SharedUse>> uses_;
};

}  // namespace

void warn_of_unshared_variables(const Program& program, const Topology& topology, Diagnostics& diagnostics) {
  if (program.shared.empty()) return;
  const Clusters clusters(program, topology.routes());
  std::map<const Variable*, std::vector<SharedUse>> all_uses = find_shared_uses(program, topology);
  for (const Variable* variable : program.shared) {
    const std::vector<SharedUse>& uses = all_uses[variable];
    const auto is_alone = [&](const SharedUse& use) {
      return std::ranges::none_of(uses,
                                  [&](const SharedUse& other) { return clusters.may_meet(use.entity, other.entity); });
    };
    // Beside those that do share it, an entity that writes its own copy may mean to.
    auto alone = std::ranges::find_if(uses, [&](const SharedUse& use) { return !use.writes && is_alone(use); });
    if (alone == uses.end() && std::ranges::all_of(uses, is_alone)) alone = uses.begin();
    const bool is_only_the_drivers = uses.size() == 1 && uses[0].entity == program.driver;
    if (alone == uses.end() || is_only_the_drivers || variable->location.is_in_library()) continue;
    diagnostics.report(Problem::nothing_shares, variable->location, {variable->name, alone->entity->name})
        .note(alone->location, "it uses it here");
  }
}

void warn_of_stale_guards(const Program& program, const Topology& topology, Diagnostics& diagnostics) {
  std::optional<GuardCheck> guards;
  const auto check_wait = [&](const Entity& entity, const Stmt& wait) {
    if (wait.value != nullptr || wait.branches.empty() || wait.location.is_in_library()) return;
    for (const Branch& branch : wait.branches) {
      for (const Condition& condition : branch.conditions) {
        const bool may_go_stale = condition.guard != nullptr && condition.message != program.endsim &&
                                  (!program.shared.empty() || waits_for_clock(*condition.guard));
        if (may_go_stale) (guards ? *guards : guards.emplace(program, topology, diagnostics)).check(entity, condition);
      }
    }
  };
  for (const Entity* entity : program.entities) {
    for (const Function* function : entity->reachable) {
      if (function->waits() && topology.is_made(entity))
        for_each_stmt(function->body, [&](const Stmt& stmt) { check_wait(*entity, stmt); });
    }
  }
}

}  // namespace simc

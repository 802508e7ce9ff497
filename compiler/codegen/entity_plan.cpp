#include "compiler/codegen/entity_plan.h"

#include <algorithm>

#include "compiler/semantics/walk.h"

namespace simc {

bool belongs_to_entity(const Function& function) {
  return function.entity != nullptr || function.effects.has_any({Effect::waits, Effect::reads_buffer});
}

EntityPlan::EntityPlan(const Entity& planned, const EntityFacts& known, const Program& whole)
    : program(whole),
      entity(planned),
      facts(known),
      stages(known.lookahead.stages()),
      endsim(program.endsim),
      buffers(planned.body->waits() ? planned.received : std::vector<const Record*>()),
      has_promises(planned.effects.has(Effect::promises)),
      reaches_out(std::ranges::any_of(stages, [](const Stage& stage) { return !stage.prospects.empty(); })),
      may_be_restored(!known.run_ahead.holds.empty() && may_end_early(program)) {
  Effects may_change{Effect::reads_clock, Effect::reads_buffer};
  if (entity.has_handlers() || !program.shared.empty()) may_change |= {Effect::reads};

  for (const Function* handler : handlers_of(entity)) {
    for_each_expr_run(*handler, [&](Expr& expr) { handlers_declare_channels |= expr.is_builtin("channel"); });
  }

  for (const Function* function : entity.reachable) {
    for_each_expr(function->body, [&](Expr& expr) { may_stop = may_stop || expr.is_builtin("stop"); });
    if (!belongs_to_entity(*function)) continue;
    functions.push_back(function);
    for_each_stmt(function->body, [&](Stmt& stmt) {
      if (stmt.is(Stmt::Kind::hold)) notes_holds = reaches_out && facts.run_ahead.has_quiet_handlers;
      if (!stmt.is(Stmt::Kind::wait)) return;
      Effects guards;
      for (const Branch& branch : stmt.branches) {
        for (const Condition& condition : branch.conditions) guards |= condition.guard_effects;
      }
      waits.push_back({&stmt, function, !guards.has_any(may_change)});
      numbers[&stmt] = static_cast<int>(waits.size());
    });
    for_each_expr(function->body, [&](Expr& expr) {
      if (expr.is(Expr::Kind::buffer) && std::ranges::count(buffers, expr.message) == 0)
        buffers.push_back(expr.message);
    });
  }
}

}  // namespace simc

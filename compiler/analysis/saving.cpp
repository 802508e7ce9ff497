#include "compiler/analysis/saving.h"

#include <algorithm>
#include <set>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Saving = Variable::Saving;

// Copying this many bytes costs about as much as logging one write.
constexpr std::int64_t largest_copied = 256;

bool runs_in_one_event(Stmt* body) {
  bool does = true;
  for_each_stmt(body, [&](Stmt& stmt) {
    does = does && !stmt.suspends() && !stmt.is(Stmt::Kind::label) && !stmt.is(Stmt::Kind::case_label);
  });
  return does;
}

// The variables that receive a message which is used only in the event that takes it.
std::set<const Variable*> passing_messages(const Function& function) {
  std::set<const Variable*> passing;
  std::set<const Expr*> uses_at_once;
  for_each_stmt(function.body, [&](Stmt& stmt) {
    for (const Branch& branch : stmt.branches) {
      for (const Condition& condition : branch.conditions) {
        const Variable* taken = condition.destination != nullptr ? condition.destination->variable : nullptr;
        if (taken == nullptr || taken->is_captured || taken->is_reference || !runs_in_one_event(branch.body)) continue;
        passing.insert(taken);
        uses_at_once.insert(condition.destination);
        for_each_expr(branch.body, [&](Expr& use) {
          if (use.variable == taken) uses_at_once.insert(&use);
        });
      }
    }
  });
  for_each_expr(function.body, [&](Expr& use) {
    if (!uses_at_once.contains(&use)) passing.erase(use.variable);
  });
  return passing;
}

Saving saving_of(const Variable& variable, const Function& function) {
  if (variable.is_reference) return Saving::copied;
  if (variable.is(Variable::Storage::member) && !variable.is_written) {
    // Its declaration is then the one write.
    return std::ranges::count(function.entity->parameters, &variable) != 0 ? Saving::none : Saving::logged;
  }
  return is_plain(variable.type) && size_of(variable.type) <= largest_copied ? Saving::copied : Saving::logged;
}

// Returns whether anything new was learnt.
bool note_logged_arguments(const Function& caller) {
  bool learnt = false;
  for_each_expr(caller.body, [&](Expr& call) {
    for (std::size_t index = 0; call.is(Expr::Kind::call) && index < call.operands.size(); ++index) {
      Variable& parameter = *call.function->parameters[index];
      if (!parameter.is_reference || !parameter.is_written || parameter.may_alias_logged) continue;
      parameter.may_alias_logged = is_logged(*call.operands[index]);
      learnt = learnt || parameter.may_alias_logged;
    }
  });
  return learnt;
}

}  // namespace

bool is_logged(const Expr& place) {
  const Variable* root = root_variable(place);
  return root != nullptr && (root->saving == Saving::logged || root->may_alias_logged);
}

void plan_saving(Program& program) {
  for (Variable* variable : program.shared) variable->saving = Saving::logged;
  for (const Function* function : program.functions) {
    const std::set<const Variable*> passing = passing_messages(*function);
    for (Variable* variable : function->state)
      variable->saving = passing.contains(variable) ? Saving::none : saving_of(*variable, *function);
  }
  // Callers come last, so only recursion needs another pass.
  for (bool again = true; again;) {
    again = false;
    std::for_each(program.functions.rbegin(), program.functions.rend(),
                  [&](const Function* function) { again = note_logged_arguments(*function) || again; });
  }
}

}  // namespace simc

#include "compiler/analysis/unread.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/semantics/effects.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Kind = Expr::Kind;

// A field, a variable or a function.
using Thing = const void*;

constexpr Effects only_looking{Effect::reads, Effect::reads_outside, Effect::reads_clock, Effect::uses_entity};

bool is_library_number(const Variable& variable) {
  return variable.is(Variable::Storage::local) && !variable.is_reference && variable.type->is_number() &&
         variable.location.is_in_library();
}

class UnreadWork {
 public:
  explicit UnreadWork(Program& program) : program_(program) {}

  void drop() {
    for (const Function* function : program_.functions) {
      if (is_harmless(*function)) harmless_.insert(function);
      const bool is_called = function->is(Function::Kind::free) || function->is(Function::Kind::member) ||
                             function->is(Function::Kind::method);
      if (!is_called) need(function);
    }
    need(program_.initializer);
    for (const Function* condition : program_.trace_conditions) need(condition);
    for (const Entity* entity : program_.entities) need(entity->tracer);
    while (!pending_.empty()) {
      const Stmt* stmt = pending_.back();
      pending_.pop_back();
      look_at(*stmt);
    }
    for (const Function* function : program_.functions) {
      if (!needed_.contains(function)) continue;
      for_each_stmt(function->body, [this](Stmt& stmt) {
        if (stmt.is(Stmt::Kind::block))
          std::erase_if(stmt.body, [this](const Stmt* inner) { return unneeded_.contains(inner); });
      });
    }
  }

 private:
  // A built-in that gives nothing is called for what it does, even if it counts as having no effect.
  bool is_harmless_alone(const Expr& expr) const {
    if (expr.is(Kind::call)) return harmless_.contains(expr.function);
    return !expr.type->is_void() && own_effects(expr).without(only_looking) == Effects{};
  }

  bool is_harmless(Expr* root) const {
    bool is = true;
    for_each_expr(root, [&](const Expr& expr) { is = is && is_harmless_alone(expr); });
    return is;
  }

  bool is_harmless(const Function& function) const {
    bool is = function.body != nullptr && !function.result->is_void();
    for_each_stmt(function.body, [&](const Stmt& stmt) {
      using enum Stmt::Kind;
      is = is && (stmt.is(block) || stmt.is(declare) || stmt.is(if_else) || stmt.is(return_from)) &&
           is_harmless(stmt.value);
    });
    return is;
  }

  // Null unless writing to it is all that an assignment would do.
  static Thing droppable_target(const Expr& place) {
    if (place.is(Kind::variable)) return is_library_number(*place.variable) ? place.variable : nullptr;
    const bool is = place.is(Kind::field) && place.type->is_number() && place.field->location.is_in_library() &&
                    place.operands[0]->is(Kind::variable) && !effects_of(&place).has(Effect::fails);
    return is ? place.field : nullptr;
  }

  bool only_writes(Expr& expr, std::vector<Thing>& targets) const {
    if (!expr.is(Kind::assign) && !expr.is(Kind::increment)) return is_harmless(&expr);
    return targets.emplace_back(droppable_target(*expr.operands[0])) != nullptr && is_harmless_alone(expr) &&
           (expr.is(Kind::increment) || only_writes(*expr.operands[1], targets));
  }

  bool only_writes(const Stmt& stmt, std::vector<Thing>& targets) const {
    if (stmt.is(Stmt::Kind::expression)) return only_writes(*stmt.value, targets);
    if (stmt.is(Stmt::Kind::declare)) {
      targets.push_back(stmt.variable);
      return is_library_number(*stmt.variable) && is_harmless(stmt.value);
    }
    return (stmt.is(Stmt::Kind::block) || (stmt.is(Stmt::Kind::if_else) && is_harmless(stmt.value))) &&
           std::ranges::all_of(stmt.body, [&](const Stmt* inner) { return only_writes(*inner, targets); });
  }

  // Only what a block holds can be taken out.
  void look_at(const Stmt& stmt) {
    if (stmt.variable != nullptr) need(stmt.variable);
    for (const Expr* root : expressions_of(stmt)) read(*root);
    for (const Branch& branch : stmt.branches) pending_.push_back(branch.body);
    for (const Stmt* inner : stmt.body) {
      std::vector<Thing> targets;
      const bool may_go = stmt.is(Stmt::Kind::block) && inner->location.is_in_library() && !kept_.contains(inner) &&
                          only_writes(*inner, targets) &&
                          std::ranges::none_of(targets, [this](Thing target) { return needed_.contains(target); });
      if (!may_go) {
        pending_.push_back(inner);
        continue;
      }
      unneeded_.insert(inner);
      for (Thing target : targets) writers_[target].push_back(inner);
    }
  }

  void read(const Expr& expr) {
    if (expr.is(Kind::assign) && expr.text.empty() && expr.operands[0]->is(Kind::field)) {
      read(*expr.operands[0]->operands[0]);
      return read(*expr.operands[1]);
    }
    if (expr.variable != nullptr) need(expr.variable);
    if (expr.field != nullptr) need(expr.field);
    if (expr.is(Kind::call)) need(expr.function);
    // These may show or compare a value as a whole.
    const bool sees_all = expr.is(Kind::builtin) || expr.is(Kind::binary) || expr.is(Kind::send) ||
                          expr.is(Kind::create) || (expr.is(Kind::method) && expr.method->name == "count");
    for (const Expr* operand : expr.operands) {
      if (sees_all) need_whole(operand->type);
      read(*operand);
    }
  }

  void need_whole(const Type* type) {
    while (type->element != nullptr) type = type->element;
    if (type->record == nullptr || !needed_.insert(type->record).second) return;
    for (const Field& field : type->record->fields) {
      need(&field);
      need_whole(field.type);
    }
  }

  void need(const Function* function) {
    if (function == nullptr || !needed_.insert(function).second || function->body == nullptr) return;
    // An entity counts the statements of its bases, so those stay.
    if (function->is(Function::Kind::body)) kept_.insert(function->body->body.begin(), function->body->body.end());
    pending_.push_back(function->body);
  }

  void need(Thing thing) {
    if (!needed_.insert(thing).second) return;
    for (const Stmt* writer : writers_[thing]) {
      if (unneeded_.erase(writer) != 0) pending_.push_back(writer);
    }
  }

  Program& program_;
  std::set<const Function*> harmless_;
  std::set<Thing> needed_;
  std::set<const Stmt*> kept_;
  std::set<const Stmt*> unneeded_;  // so far
  std::map<Thing, std::vector<const Stmt*>> writers_;
  std::vector<const Stmt*> pending_;
};

}  // namespace

void drop_unread_work(Program& program) { UnreadWork(program).drop(); }

}  // namespace simc

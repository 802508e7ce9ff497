#include "compiler/analysis/topology.h"

#include <algorithm>
#include <set>
#include <utility>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Kind = Expr::Kind;

// A struct's enames are in the cells of its fields, so only these values carry any themselves.
bool carries_names(const Type* type) {
  return type != nullptr && (type == types::ename || carries_names(type->element) || carries_names(type->key));
}

bool is_kind_of(const Entity* entity, const Entity* kind) {
  while (entity != nullptr && entity != kind) entity = entity->base;
  return entity == kind;
}

bool holds_names(const Type* type, std::set<const Type*>& seen) {
  if (type == nullptr || !seen.insert(type).second) return false;
  if (type->record == nullptr)
    return type == types::ename || holds_names(type->element, seen) || holds_names(type->key, seen);
  return std::ranges::any_of(type->record->fields, [&](const Field& field) { return holds_names(field.type, seen); });
}

}  // namespace

bool holds_names(const Type* type) {
  std::set<const Type*> seen;
  return holds_names(type, seen);
}

Topology::Topology(const Program& program) : program_(program) {
  for (const Entity* entity : program.entities) numbers_.emplace(entity, numbers_.size());
  find_what_is_made();
  // Callers come last, and names mostly flow from them, so each sweep goes both ways.
  while (std::exchange(changed_, false)) {
    for (const Function* function : program.functions) flow(*function);
    std::for_each(program.functions.rbegin(), program.functions.rend(),
                  [this](const Function* function) { flow(*function); });
  }
  for (const Entity* entity : program.entities) {
    if (is_made(entity)) list_fans(*entity);
  }
}

void Topology::find_what_is_made() {
  made_ = only(program_.driver);
  for (std::vector<const Entity*> pending{program_.driver}; !pending.empty();) {
    const Entity* entity = pending.back();
    pending.pop_back();
    for (const Function* function : entity->reachable) {
      callers_[function].add(only(entity));
      for_each_expr(function->body, [&](Expr& expr) {
        if (expr.is(Kind::create) && made_.add(only(expr.entity))) pending.push_back(expr.entity);
      });
    }
  }
}

void Topology::flow_into(const void* cell, const Entities& entities) {
  if (!entities.empty()) changed_ = cells_[cell].add(entities) || changed_;
}

void Topology::flow_into_place(const Expr& place, const Entities& entities) {
  const Expr* part = &place;
  while (!part->is(Kind::field) && enclosing_place(*part) != nullptr) part = enclosing_place(*part);
  flow_into(part->is(Kind::field) ? static_cast<const void*>(part->field) : part->variable, entities);
}

void Topology::flow(const Function& function) {
  if (!callers_.contains(&function)) return;
  for_each_stmt(function.body, [&](Stmt& stmt) {
    if (stmt.value == nullptr || !carries_names(stmt.value->type)) return;
    if (stmt.is(Stmt::Kind::return_from)) flow_into(&function, named_by(*stmt.value, function));
    if (stmt.variable != nullptr) flow_into(stmt.variable, named_by(*stmt.value, function));
  });
  for_each_expr(function.body, [&](Expr& expr) { flow(expr, function); });
}

void Topology::flow(const Expr& expr, const Function& function) {
  const auto names_in = [&](std::size_t index) { return named_by(*expr.operands[index], function); };
  if (expr.is(Kind::send)) {
    const Field* sender = expr.operands[1]->type->record->find("sender");
    if (sender != nullptr && sender->is_stamp) flow_into(sender, callers_.at(&function));
  } else if (expr.is(Kind::call) || expr.is(Kind::create)) {
    const std::vector<Variable*>& parameters =
        expr.function != nullptr ? expr.function->parameters : expr.entity->parameters;
    for (std::size_t index = 0; index < parameters.size(); ++index) {
      flow_into(parameters[index], names_in(index));
      if (expr.operands[index]->is_written) flow_into_place(*expr.operands[index], Entities(cells_[parameters[index]]));
    }
  } else if (expr.is(Kind::list) && expr.type->record != nullptr) {
    for (std::size_t index = 0; index < expr.operands.size(); ++index)
      flow_into(&expr.type->record->fields[index], names_in(index));
  } else if (expr.is(Kind::assign) ||
             ((expr.is(Kind::method) || expr.is(Kind::index)) && expr.operands[0]->is_written)) {
    // Writing an element of a map stores its key too.
    for (std::size_t index = 1; index < expr.operands.size(); ++index)
      flow_into_place(*expr.operands[0], names_in(index));
  }
}

Topology::Entities Topology::named_by(const Expr& expr, const Function& function) const {
  const auto cell = [this](const void* key) { return cells_.contains(key) ? cells_.at(key) : Entities(); };
  if (!carries_names(expr.type)) return {};
  if (expr.is_builtin("(self)")) return callers_.at(&function);
  Entities named;
  switch (expr.kind) {
    case Kind::variable:
      return cell(expr.variable);
    case Kind::field:
      return cell(expr.field);
    case Kind::call:
      return cell(expr.function);
    case Kind::create:
      return only(expr.entity);
    case Kind::directory:
      for (const std::size_t number : made_.list()) {
        const Entity* entity = program_.entities[number];
        if (entity != program_.driver && (expr.entity == nullptr || is_kind_of(entity, expr.entity)))
          named.add(only(entity));
      }
      return named;
    default:
      for (const Expr* operand : expr.operands) named.add(named_by(*operand, function));
      return named;
  }
}

void Topology::list_fans(const Entity& from) {
  for (const Function* function : from.reachable) {
    for_each_expr(function->body, [&](Expr& expr) {
      if (expr.is(Kind::create))
        fans_.push_back({{&from, nullptr, nullptr, &expr, false}, only(expr.entity), function->instance});
      if (!expr.is(Kind::send)) return;
      const bool is_timer = expr.operands[0]->is_builtin("(self)");
      fans_.push_back({{&from, nullptr, expr.operands[1]->type->record, &expr, is_timer},
                       is_timer ? only(&from) : named_by(*expr.operands[0], *function),
                       function->instance});
    });
  }
}

std::vector<Topology::Route> Topology::routes() const {
  std::vector<Route> routes;
  for (const Fan& fan : fans_) {
    for (const std::size_t number : fan.to.list()) routes.emplace_back(fan.route).to = program_.entities[number];
  }
  return routes;
}

void Topology::warn(Diagnostics& diagnostics) const {
  ByMessage receivers;
  for (const Entity* entity : program_.entities) {
    for (const Record* message : entity->received) receivers[message].add(only(entity));
  }
  std::map<const Expr*, const Fan*> unheard;
  std::set<const Expr*> heard;
  ByMessage arriving{{program_.endsim, made_}};
  for (const Fan& fan : fans_) {
    const Record* message = fan.route.message;
    if (message == nullptr || fan.to.empty()) continue;
    arriving[message].add(fan.to);
    if (fan.to.meets(receivers[message])) heard.insert(fan.route.operation);
    unheard.try_emplace(fan.route.operation, &fan);
  }
  for (const auto& [send, fan] : unheard) {
    // The model chose the types of an instance, as in 'put_item(store_of_doubles, 1)'.
    const bool has_chosen_types = fan->instance != nullptr && !fan->instance->outermost().asked_at.is_in_library() &&
                                  fan->route.message->name.ends_with('>') && fan->route.from->body->instance == nullptr;
    if (heard.contains(send) || (send->location.is_in_library() && !has_chosen_types)) continue;
    diagnostics.instance = fan->instance;
    diagnostics.report(
        Problem::never_received, send->location,
        {fan->route.message->name, "the entity " + in_quotes(program_.entities[fan->to.list()[0]]->name)});
  }
  for (const Entity* entity : program_.entities) {
    if (is_made(entity)) warn_of_waits(*entity, arriving, diagnostics);
  }
  diagnostics.instance = nullptr;
}

void Topology::warn_of_waits(const Entity& entity, const ByMessage& arriving, Diagnostics& diagnostics) const {
  const auto never_arrives = [&](const Condition& condition) {
    return !arriving.contains(condition.message) || !arriving.at(condition.message).contains(numbers_.at(&entity));
  };
  for (const Function* function : entity.reachable) {
    for_each_stmt(function->body, [&](Stmt& wait) {
      if (!wait.is(Stmt::Kind::wait) || wait.value != nullptr || wait.location.is_in_library()) return;
      const Record* missing = nullptr;
      const auto lacks_message = [&](const Branch& branch) {
        const auto lacking = std::ranges::find_if(branch.conditions, never_arrives);
        if (lacking != branch.conditions.end() && missing == nullptr) missing = lacking->message;
        return branch.conditions.empty() || lacking != branch.conditions.end();
      };
      if (std::ranges::all_of(wait.branches, lacks_message) && missing != nullptr) {
        diagnostics.instance = function->instance;
        diagnostics.report(Problem::never_satisfied, wait.location, {missing->name, entity.name});
      }
    });
  }
}

}  // namespace simc

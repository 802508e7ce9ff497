#include "compiler/codegen/used_records.h"

#include <algorithm>

#include "compiler/semantics/effects.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

struct HeldRecords {
  void add(const Type* type) {
    while (type->element != nullptr) type = type->element;
    if (type->record == nullptr || !records.insert(type->record).second) return;
    for (const Field& field : type->record->fields) add(field.type);
  }

  void add(const std::vector<Variable*>& variables) {
    for (const Variable* variable : variables) add(variable->type);
  }

  void add(const Function& function) {
    add(function.result);
    add(function.parameters);
    for_each_stmt(function.body, [this](const Stmt& stmt) {
      if (stmt.variable != nullptr) add(stmt.variable->type);
    });
    for_each_expr(function.body, [this](const Expr& expr) {
      add(expr.type);
      if (expr.message != nullptr) add(expr.message->type);
    });
  }

  std::set<const Record*> records;
};

}  // namespace

std::vector<Record*> records_in_use(const Program& program, const std::set<const Function*>& functions) {
  HeldRecords held;
  for (const Record* record : program.records) {
    const bool is_public_message = record->is_message && !record->name.starts_with("__");
    if (is_public_message || !record->location.is_in_library()) held.add(record->type);
  }
  held.add(program.globals);
  held.add(program.shared);
  for (const Entity* entity : program.entities) {
    held.add(entity->parameters);
    for (const Record* message : entity->received) held.add(message->type);
  }
  for (const Function* function : functions) held.add(*function);

  std::vector<Record*> used;
  std::ranges::copy_if(program.records, std::back_inserter(used),
                       [&](const Record* record) { return held.records.contains(record); });
  return used;
}

std::set<const Field*> needless_fields(const Program& program, const std::set<const Function*>& functions) {
  std::set<const Field*> needless;
  for (const Record* record : program.records) {
    if (record->is_message || !record->name.starts_with("__") || !record->location.is_in_library()) continue;
    for (const Field& field : record->fields) needless.insert(&field);
  }
  constexpr Effects looking{Effect::reads, Effect::reads_outside, Effect::reads_clock};
  for (const Function* function : functions) {
    for_each_expr(function->body, [&](const Expr& expr) {
      needless.erase(expr.field);
      if (!expr.is(Expr::Kind::list) || expr.type->record == nullptr) return;
      for (std::size_t index = 0; index < expr.operands.size(); ++index) {
        if (effects_of(expr.operands[index]).without(looking) != Effects{})
          needless.erase(&expr.type->record->fields[index]);
      }
    });
  }
  return needless;
}

}  // namespace simc

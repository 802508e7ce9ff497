#include "compiler/codegen/debug_names.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

// The compiler's own variables have the place of an expression.
bool is_named_by_model(const Variable& variable) {
  return !variable.name.empty() && variable.location.file != nullptr && variable.location.text() == variable.name;
}

}  // namespace

void DebugNames::open(bool has_entity, std::span<const Condition> conditions) {
  if (!out_.is_for_debugger()) return;
  out_.open("");
  if (has_entity) out_.line("const sim::Ename& self = core.name;");
  name_messages(conditions);
  for (const Condition& condition : conditions) {
    if (condition.destination != nullptr && is_named_by_model(*condition.destination->variable) &&
        names_.has(condition.candidate)) {
      name_for_whole_function(condition.candidate->name, names_.of(condition.candidate));
    }
  }
  for (const Variable* variable : variables_of_whole_function(!conditions.empty())) {
    const std::size_t before = whole_function_names_.size();
    if (is_named_by_model(*variable)) name_for_whole_function(variable->name, print_.variable(*variable));
    if (whole_function_names_.size() != before) named_.push_back(variable);
  }
  if (function_.is(Function::Kind::method)) {
    const Variable& object = *function_.parameters[0];
    for (const Field& field : object.type->record->fields) {
      if (field.name != object.name && names_.has(&field))
        name_for_whole_function(field.name, print_.variable(object) + "." + names_.of(&field));
    }
  }
  out_.open("");
}

void DebugNames::close() {
  if (!out_.is_for_debugger()) return;
  out_.close();
  out_.close();
}

// Those that would hide the others come first.
std::vector<const Variable*> DebugNames::variables_of_whole_function(bool is_guard) const {
  std::vector<const Variable*> variables(function_.parameters.begin(), function_.parameters.end());
  if (function_.entity != nullptr) {
    std::ranges::copy_if(function_.entity->body->state, std::back_inserter(variables),
                         [](const Variable* variable) { return variable->is(Variable::Storage::member); });
  }
  for_each_expr(function_.body, [&](Expr& expr) {
    if (expr.variable != nullptr && expr.variable->is(Variable::Storage::shared) &&
        std::ranges::count(variables, expr.variable) == 0) {
      variables.push_back(expr.variable);
    }
  });
  std::map<std::string, int> uses;
  for_each_stmt(function_.body, [&](Stmt& stmt) {
    if (stmt.variable != nullptr && is_named_by_model(*stmt.variable)) ++uses[stmt.variable->name];
  });
  const auto is_alone = [&](const Variable* variable) { return uses[variable->name] == 1; };
  std::ranges::copy_if(function_.state, std::back_inserter(variables), is_alone);
  if (!is_guard) std::ranges::copy_if(function_.hoisted, std::back_inserter(variables), is_alone);
  return variables;
}

void DebugNames::name_messages(std::span<const Condition> conditions) {
  std::map<std::string, std::pair<const Record*, std::string>> messages;
  for (const auto& [message, variable] : function_.last_messages) {
    const bool is_declared = variable->home == Variable::Home::state || function_.sees_message();
    if (is_declared) messages[message->name] = {message, print_.variable(*variable)};
  }
  for (const Condition& condition : conditions) {
    if (names_.has(condition.candidate))
      messages[condition.message->name] = {condition.message, names_.of(condition.candidate)};
  }
  if (messages.empty()) return;
  std::string members;
  std::vector<std::string> values;
  for (const auto& [name, found] : messages) {
    members += fmt::format("const {}& {}; ", names_.record(found.first), names_.of(found.first));
    values.push_back(found.second);
  }
  out_.line(fmt::format("struct {{ {}}} msg{{{}}};", members, fmt::join(values, ", ")));
}

bool DebugNames::may_declare(const std::string& name, std::span<Stmt* const> scope) {
  if (!names_.is_free(name) && !names_.is_own_name(name)) return false;
  bool is_used = false;
  const auto is_it = [&](const void* thing) { return names_.has(thing) && names_.of(thing) == name; };
  const auto note = [&](const Variable* variable) {
    const bool is_in_frame =
        variable != nullptr && variable->home == Variable::Home::state && !variable->owner->is(Function::Kind::body);
    is_used = is_used || (!is_in_frame && is_it(variable));
  };
  for (Stmt* stmt : scope) {
    for_each_stmt(stmt, [&](Stmt& inner) { note(inner.variable); });
    for_each_expr(stmt, [&](Expr& expr) {
      note(expr.variable);
      is_used = is_used || is_it(expr.function);
    });
  }
  if (!is_used && names_.is_free(name)) names_.give(this, name);
  return !is_used;
}

void DebugNames::name_for_whole_function(const std::string& name, const std::string& value) {
  if (name == value || std::ranges::count(whole_function_names_, name) != 0 || !may_declare(name, {&function_.body, 1}))
    return;
  whole_function_names_.push_back(name);
  out_.line(fmt::format("auto& {} = {};", name, value));
}

void DebugNames::declare(const Variable& variable, std::span<Stmt* const> rest) {
  if (!out_.is_for_debugger() || variable.owner == nullptr || !is_named_by_model(variable) ||
      std::ranges::count(named_, &variable) != 0) {
    return;
  }
  const std::string value = print_.variable(variable);
  if (value == variable.name || !may_declare(variable.name, rest)) return;
  out_.open("");  // a temporary in this block may have the name
  if (variable.home == Variable::Home::in_place) {
    out_.line(fmt::format("auto& {} = {};", variable.name, value));
    copies_.push_back({variable.name, ""});  // it hides any copy
    return;
  }
  const bool is_copied = variable.type->is_number();
  out_.line(fmt::format("{}{} {};", names_.type(variable.type), is_copied ? "" : " const*", variable.name));
  copies_.push_back({variable.name, is_copied ? value : "&" + value});
}

void DebugNames::forget_copies_from(std::size_t count) {
  for (; copies_.size() > count; copies_.pop_back()) out_.close();
}

void DebugNames::refresh_copies() {
  std::set<std::string> seen;
  std::for_each(copies_.rbegin(), copies_.rend(), [&](const Copy& copy) {
    if (seen.insert(copy.name).second && !copy.value.empty()) out_.line(fmt::format("{} = {};", copy.name, copy.value));
  });
}

}  // namespace simc

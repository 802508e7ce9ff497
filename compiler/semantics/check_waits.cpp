// Waiting, sending, creating, and looking at messages.
#include <algorithm>

#include "compiler/semantics/checker.h"

namespace simc {
namespace {

using Storage = Variable::Storage;

const char* kind_name(const Function& function) {
  switch (function.kind) {
    case Function::Kind::body:
      return "body";
    case Function::Kind::handler:
      return "handler";
    case Function::Kind::finalize:
    case Function::Kind::warp:
      return "section";
    default:
      return "function";
  }
}

}  // namespace

bool Checker::is_builtin_message(const ast::Name& name) const {
  return (name.text == "timeout" || name.text == "endsim") && !messages_.contains(name.text);
}

Stmt* Checker::check_wait(const ast::Stmt& syntax) {
  Stmt* wait = program_.add(Stmt{Stmt::Kind::wait, syntax.location});
  if (syntax.value != nullptr) wait->value = check_as(*syntax.value, types::float64, "the time of a wait");

  const Setting scope(scope_, new_scope(scope_));
  std::vector<Stmt*> parts;
  if (!syntax.body.empty() && wait->value != nullptr) {
    // The time is worked out before the declarations in the braces.
    Variable* time = add_variable({"timeout", syntax.location}, types::float64, Storage::local);
    parts.push_back(program_.add(
        Stmt{.kind = Stmt::Kind::declare, .location = syntax.location, .value = wait->value, .variable = time}));
    wait->value = program_.use(time, wait->value->location);
  }
  for (const ast::Stmt* declaration : syntax.body) check_statement(*declaration, parts);

  for (const ast::Branch& branch_syntax : syntax.branches) {
    std::optional<Branch> branch = check_branch(branch_syntax);
    if (!branch) continue;
    if (branch->conditions.empty() &&
        std::ranges::any_of(wait->branches, [](const Branch& b) { return b.conditions.empty(); })) {
      report(Problem::bad_wait, branch_syntax.conditions[0].location, {"this wait already has a timeout branch"});
    }
    wait->branches.push_back(std::move(*branch));
  }
  body_->waits.push_back(wait);
  parts.push_back(wait);
  return parts.size() == 1 ? wait : program_.add(Stmt{.location = syntax.location, .body = parts});
}

std::optional<Branch> Checker::check_branch(const ast::Branch& syntax) {
  Branch branch;
  bool is_sound = check_special_branch(syntax);
  const ast::Name& first = syntax.conditions[0].message;
  if (is_sound && !(first.text == "timeout" && is_builtin_message(first))) {
    const Setting scope(scope_, new_scope(scope_));
    branch.conditions.resize(syntax.conditions.size());
    for (std::size_t index = 0; index < syntax.conditions.size(); ++index) {
      is_sound = check_condition(syntax.conditions[index], branch.conditions[index]) && is_sound;
    }
    body_->guards.clear();
  }
  const Setting around(body_->being_taken, body_->being_taken);
  for (const Condition& condition : branch.conditions) {
    body_->being_taken.push_back(condition.message);
    body_->taken.insert(condition.message);
  }
  branch.body = check_block(*syntax.body);
  return is_sound ? std::optional(std::move(branch)) : std::nullopt;
}

// 'timeout' and 'endsim' are not messages in a buffer, so they cannot be joined, kept or ranked.
bool Checker::check_special_branch(const ast::Branch& syntax) {
  for (const ast::Condition& condition : syntax.conditions) {
    if (!is_builtin_message(condition.message)) continue;
    const char* extra = syntax.conditions.size() > 1                                        ? "be joined with 'and'"
                        : condition.variable                                                ? "be kept in a variable"
                        : condition.ranker                                                  ? "have a ranker"
                        : condition.guard != nullptr && condition.message.text == "timeout" ? "have a guard"
                                                                                            : nullptr;
    if (extra == nullptr) continue;
    report(Problem::bad_wait, condition.location, {"mtype(" + condition.message.text + ") cannot " + extra});
    return false;
  }
  return true;
}

// Leaves the candidate in sight, as 'v' and as 'msg.m', for the guards to its right.
bool Checker::check_condition(const ast::Condition& syntax, Condition& condition) {
  Record* message = is_builtin_message(syntax.message) ? program_.endsim->type->record : find_message(syntax.message);
  const Type* type = message != nullptr ? message->type : types::error;
  condition = {.location = syntax.location, .message = message, .is_ctype = syntax.is_ctype};
  condition.candidate = add_variable(syntax.variable ? syntax.variable : syntax.message, type, Storage::candidate);
  condition.candidate->is_const = condition.candidate->is_reference = true;

  if (syntax.variable) {
    {
      const Setting outside_the_guards(scope_, scope_->parent);
      condition.destination = check_name(syntax.variable);
    }
    const Type* declared = condition.destination->type;
    if (declared != type && !declared->is_error() && !type->is_error()) {
      report(Problem::needs_variable, syntax.variable.location, {in_quotes(syntax.variable.text), spell(type)});
    }
    scope_->symbols[syntax.variable.text] = {.location = syntax.variable.location, .variable = condition.candidate};
  }
  if (syntax.ranker && message != nullptr) condition.ranker = check_ranker(syntax, *message);
  body_->guards.push_back(&condition);
  if (syntax.guard != nullptr) condition.guard = check_test(*syntax.guard);
  return message != nullptr;
}

Ranker Checker::check_ranker(const ast::Condition& syntax, Record& message) {
  const Field* field = find_field(message, syntax.ranker);
  if (field != nullptr && !field->type->is_ordered() && !field->type->is_error()) {
    report(Problem::bad_ranker, syntax.ranker.location, {field->name, spell(field->type)});
  }
  return {field, syntax.ranks_largest};
}

Expr* Checker::check_last_message(const ast::Expr& syntax) {
  if (body_ != nullptr && body_->is_in_default) {
    report(Problem::misplaced, syntax.location, {"a default has no 'msg'"});
    return error_at(syntax.location);
  }
  for (const auto& [name, source] : messages_) {
    if (messages_.contains(syntax.name.text)) break;
    if (source.record == nullptr || source.record->find(syntax.name.text) == nullptr) continue;
    report(Problem::unknown_message, syntax.name.location, {syntax.name.text})
        .with_fix("name the type before the field, as in " + in_quotes("msg." + name + "." + syntax.name.text));
    return error_at(syntax.location);
  }
  const Record* message = message_in_sight(syntax.name);
  if (message == nullptr || body_ == nullptr) return error_at(syntax.location);
  const auto nearest = std::ranges::find(body_->guards.rbegin(), body_->guards.rend(), message, &Condition::message);
  if (nearest != body_->guards.rend()) return program_.use((*nearest)->candidate, syntax.location);
  Variable*& last = body_->function->last_messages[message];
  if (last == nullptr) {
    last = add_variable({"msg_" + message->name, syntax.location}, message->type, Storage::local);
    body_->messages_read[message] = syntax.location;
  }
  return program_.use(last, syntax.location);
}

// Only now is it known which of the messages taken are ever read through 'msg'.
void Checker::bind_last_messages() {
  Function& function = *body_->function;
  std::map<const Record*, Location> never_taken = body_->messages_read;
  for (Stmt* wait : body_->waits) {
    for (Branch& branch : wait->branches) {
      for (Condition& condition : branch.conditions) {
        if (condition.destination != nullptr || !function.last_messages.contains(condition.message)) continue;
        condition.destination = program_.use(function.last_messages[condition.message], condition.location);
        never_taken.erase(condition.message);
      }
    }
  }
  for (const auto& [message, location] : never_taken) {
    if (!diagnostics_.has_errors())
      report(Problem::message_never_taken, location, {message->name, kind_name(function)});
  }

  std::vector<Stmt*> declarations;
  for (const auto& [message, location] : body_->messages_read) {
    declarations.push_back(program_.add(
        Stmt{.kind = Stmt::Kind::declare, .location = function.location, .variable = function.last_messages[message]}));
  }
  std::ranges::sort(declarations, {}, [](const Stmt* stmt) { return stmt->variable->name; });
  function.body->body.insert(function.body->body.begin(), declarations.begin(), declarations.end());
  if (function.is(Function::Kind::body) && function.entity->base_statements != 0)
    function.entity->base_statements += declarations.size();
}

Expr* Checker::check_buffer_query(const ast::Expr& syntax, std::string_view query) {
  const std::string name(query);
  if (!has_arguments(syntax, name, query == "qelem" ? 2 : 1)) return error_at(syntax.location);
  const ast::Expr& type = *syntax.operands.back();
  if (type.kind != ast::Expr::Kind::name) report(Problem::needs_name, type.location, {name, "a message type"});
  const Record* message = type.kind == ast::Expr::Kind::name ? find_message(type.name) : nullptr;
  if (message == nullptr) return error_at(syntax.location);

  Expr* result = program_.add(Expr{.kind = Expr::Kind::buffer, .location = syntax.location, .message = message});
  result->text = query == "qsize" ? "size" : query == "qempty" ? "empty" : "element";
  result->type = query == "qsize" ? types::int64 : query == "qempty" ? types::boolean : message->type;
  if (result->text != "element") return result;
  result->operands = {query == "qhead" ? program_.number(1, types::int32, syntax.location)
                                       : check_integer(*syntax.operands[1], "a position")};
  if (body_ != nullptr && !body_->guards.empty() && body_->guards.back()->message == message)
    result->ranker = body_->guards.back()->ranker;
  return result;
}

Expr* Checker::check_invoke(const ast::Expr& syntax) {
  Expr* receiver = check_as(*syntax.operands[0], types::ename, "the receiver");
  const Record* message = find_message(syntax.name);
  const Type* type = message != nullptr ? message->type : types::error;
  Expr* contents = syntax.operands[1] != nullptr
                       ? check_as(*syntax.operands[1], type, "the message")
                       : program_.add(Expr{.kind = Expr::Kind::zero, .type = type, .location = syntax.name.location});
  Expr* delay = syntax.operands[2] != nullptr ? check_as(*syntax.operands[2], types::float64, "a delay")
                                              : program_.number(0, types::float64, syntax.location);
  if (contents->type->is_error()) return error_at(syntax.location);
  return program_.add(Expr{.kind = Expr::Kind::send,
                           .type = types::event_id,
                           .location = syntax.location,
                           .operands = {receiver, contents, delay}});
}

Expr* Checker::check_create(const ast::Expr& syntax) {
  EntitySource* source = find_entity(syntax.name);
  if (source == nullptr) return error_at(syntax.location);
  if (syntax.name.text == "driver")
    report(Problem::bad_driver, syntax.location, {"a run has one driver, and the model cannot make another"});
  Expr* result = program_.add(Expr{.kind = Expr::Kind::create,
                                   .type = types::ename,
                                   .location = syntax.location,
                                   .text = syntax.text,
                                   .entity = source->entity});
  result->operands = check_entity_arguments(*source, *syntax.operands[0]);
  if (syntax.text == "at") result->operands.push_back(check_integer(*syntax.operands[1], "the worker after 'at'"));
  if (syntax.text == "near")
    result->operands.push_back(check_as(*syntax.operands[1], types::ename, "the entity after 'near'"));
  return result;
}

}  // namespace simc

// C's statements.
#include "compiler/semantics/checker.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Kind = Stmt::Kind;
using Syntax = ast::Stmt::Kind;

}  // namespace

Stmt* Checker::check_block(const ast::Stmt& syntax) {
  const Setting scope(scope_, new_scope(scope_));
  Stmt* block = program_.add(Stmt{.location = syntax.location});
  for (const ast::Stmt* stmt : syntax.body) check_statement(*stmt, block->body);
  return block;
}

void Checker::check_statement(const ast::Stmt& syntax, std::vector<Stmt*>& out) {
  const auto add = [&](Kind kind, Expr* value) {
    return out.emplace_back(program_.add(Stmt{kind, syntax.location, value}));
  };
  switch (syntax.kind) {
    case Syntax::block:
      return out.push_back(check_block(syntax));
    case Syntax::expression:
      if (syntax.value != nullptr) add(Kind::expression, check(*syntax.value));
      return;
    case Syntax::declaration:
      if (!syntax.declaration->function) return check_declaration(*syntax.declaration, Variable::Storage::local, out);
      if (syntax.declaration->function->body == nullptr) return check_inner_prototype(*syntax.declaration);
      report(Problem::misplaced, syntax.declaration->function->declarator.name.location,
             {"a function stands at file scope, in a struct, or at the top level of an entity"});
      body_->undeclared.insert(syntax.declaration->function->declarator.name.text);
      return;
    case Syntax::if_else: {
      Stmt* stmt = add(Kind::if_else, check_test(*syntax.value));
      for (const ast::Stmt* part : syntax.body) stmt->body.push_back(check_block(*part));
      return;
    }
    case Syntax::loop:
    case Syntax::do_while:
      return out.push_back(check_loop(syntax));
    case Syntax::for_each:
      return out.push_back(check_for_each(syntax));
    case Syntax::switch_on:
      return out.push_back(check_switch(syntax));
    case Syntax::case_label:
      return out.push_back(check_case(syntax));
    case Syntax::label:
    case Syntax::go_to:
      return out.push_back(check_label(syntax));
    case Syntax::break_out:
    case Syntax::continue_on:
    case Syntax::forward:
      return out.push_back(check_jump(syntax));
    case Syntax::return_from:
      return check_return(syntax, out);
    case Syntax::hold:
      add(Kind::hold, check_as(*syntax.value, types::float64, "a delay"));
      return;
    case Syntax::wait:
      return out.push_back(check_wait(syntax));
    case Syntax::trace:
      add(Kind::expression, check_trace(syntax));
      return;
    default:
      report(Problem::misplaced, {syntax.location.file, syntax.location.offset, 0},
             {"a section stands at the top level of an entity's body"});
  }
}

// The condition is tested at each later message, so it becomes a function, and its variables part of the state.
Expr* Checker::check_trace(const ast::Stmt& syntax) {
  Expr* level = check_integer(*syntax.first, "the level of a trace");
  program_.has_trace_statements = true;
  std::int64_t number = 0;
  if (syntax.value != nullptr) {
    Expr* test = check_test(*syntax.value);
    for_each_expr(test, [this](Expr& use) {
      // The reference of a range 'for' ends with its loop.
      const Symbol* named = use.is(Expr::Kind::index) ? lookup(use.location.excerpt()) : nullptr;
      if (named == nullptr || named->alias == nullptr) {
        if (use.variable == nullptr || use.variable->owner == nullptr || use.variable->value) return;
        use.variable->is_captured = true;
        if (use.variable->owner->is(Function::Kind::body)) return;
      }
      report(Problem::misplaced, use.location,
             {"the condition of a trace is tested at later messages, when " + in_quotes(use.location.excerpt()) +
              " may be gone"})
          .with_fix("use a variable of the entity, or put the 'trace' in an 'if'");
    });
    Entity* entity = body_->function->entity;
    Function* condition = program_.trace_conditions.emplace_back(add_function(
        "trace_condition", syntax.location, entity != nullptr ? Function::Kind::member : Function::Kind::free, entity));
    condition->result = types::boolean;
    condition->body = program_.add(
        Stmt{.location = syntax.location, .body = {program_.add(Stmt{Kind::return_from, syntax.location, test})}});
    number = std::ssize(program_.trace_conditions);
  }
  if (level->type->is_error()) return level;
  return builtin_call(
      "(trace)", types::nothing, syntax.location,
      {program_.converted(level, types::int64), program_.number(number, types::int32, syntax.location)});
}

Stmt* Checker::check_loop(const ast::Stmt& syntax) {
  const Setting scope(scope_, new_scope(scope_));
  std::vector<Stmt*> parts;
  if (syntax.declaration != nullptr) {
    check_statement({.kind = Syntax::declaration, .location = syntax.location, .declaration = syntax.declaration},
                    parts);
  }
  if (syntax.first != nullptr)
    parts.push_back(program_.add(Stmt{Kind::expression, syntax.location, check(*syntax.first)}));
  Stmt* loop = parts.emplace_back(
      program_.add(Stmt{syntax.kind == Syntax::loop ? Kind::loop : Kind::do_while, syntax.location}));
  if (syntax.value != nullptr) loop->value = check_test(*syntax.value);
  if (syntax.step != nullptr) loop->step = check(*syntax.step);
  Label* next_round = syntax.body.size() > 1 ? program_.arena.make(Label{"next_round", syntax.location}) : nullptr;
  loop->body = {check_loop_body(*syntax.body[0], next_round)};
  if (next_round != nullptr) {
    Stmt* round = loop->body[0] = program_.add(Stmt{.location = syntax.location, .body = loop->body});
    if (next_round->is_defined)
      round->body.push_back(program_.add(Stmt{.kind = Kind::label, .location = syntax.location, .label = next_round}));
    for (const ast::Stmt* step : std::span(syntax.body).subspan(1)) check_statement(*step, round->body);
  }
  return parts.size() == 1 ? loop : program_.add(Stmt{.location = syntax.location, .body = parts});
}

Stmt* Checker::check_loop_body(const ast::Stmt& syntax, Label* next_round) {
  const Setting loops(body_->loops, body_->loops + 1);
  const Setting label(body_->next_round, next_round);
  return check_block(syntax);
}

Stmt* Checker::check_switch(const ast::Stmt& syntax) {
  Expr* value = check_integer(*syntax.value, "the value of a switch");
  Switch cases{value->type};
  const Setting open(body_->open_switch, &cases);
  return program_.add(Stmt{
      .kind = Kind::switch_on, .location = syntax.location, .value = value, .body = {check_block(*syntax.body[0])}});
}

Stmt* Checker::check_case(const ast::Stmt& syntax) {
  Stmt* label = program_.add(Stmt{Kind::case_label, syntax.location});
  Switch* cases = body_->open_switch;
  if (cases == nullptr) {
    report(Problem::outside_loop, syntax.location, {syntax.value != nullptr ? "case" : "default", "a switch"});
    return label;
  }
  std::optional<std::int64_t> key;
  if (syntax.value != nullptr) {
    if (cases->type->is_error()) return label;
    key = whole_constant(*syntax.value, "a case");
    if (!key) return label;
    label->value = program_.number(*key, cases->type, syntax.value->location);
    key = label->value->value->integer;
  }
  const auto [other, is_new] = cases->cases.try_emplace(key, syntax.location);
  if (!is_new)
    report(Problem::duplicate_case, syntax.location, {key ? "a case " + std::to_string(*key) : "a default"})
        .note(other->second, "here");
  return label;
}

Stmt* Checker::check_label(const ast::Stmt& syntax) {
  Label*& label = body_->labels[syntax.name.text];
  if (label == nullptr) label = program_.arena.make(Label{syntax.name.text, syntax.name.location});
  if (syntax.kind == Syntax::label) {
    if (label->is_defined)
      report(Problem::redeclared, syntax.name.location, {label->name}).note(label->location, "here");
    *label = {syntax.name.text, syntax.name.location, true};
  }
  return program_.add(Stmt{
      .kind = syntax.kind == Syntax::label ? Kind::label : Kind::go_to, .location = syntax.location, .label = label});
}

Stmt* Checker::check_jump(const ast::Stmt& syntax) {
  if (syntax.kind == Syntax::forward) {
    if (!body_->function->is(Function::Kind::handler))
      report(Problem::outside_loop, syntax.location, {"forward", "a handler"});
    return program_.add(Stmt{Kind::forward, syntax.location});
  }
  const bool is_break = syntax.kind == Syntax::break_out;
  if (body_->loops == 0 && !(is_break && body_->open_switch != nullptr)) {
    report(Problem::outside_loop, syntax.location,
           {is_break ? "break" : "continue", is_break ? "a loop or a switch" : "a loop"});
  }
  if (!is_break && body_->next_round != nullptr) {
    body_->next_round->is_defined = true;
    return program_.add(Stmt{.kind = Kind::go_to, .location = syntax.location, .label = body_->next_round});
  }
  return program_.add(Stmt{is_break ? Kind::break_out : Kind::continue_on, syntax.location});
}

void Checker::check_return(const ast::Stmt& syntax, std::vector<Stmt*>& out) {
  const Function& function = *body_->function;
  Stmt* stmt = program_.add(Stmt{Kind::return_from, syntax.location});
  body_->returns = true;
  if (!function.result->is_void()) {
    if (syntax.value != nullptr) {
      stmt->value = check_as(*syntax.value, function.result, "the result of " + in_quotes(function.name));
    } else if (!function.result->is_error()) {
      report(Problem::return_mismatch, syntax.location,
             {in_quotes(function.name) + " must return a value of type " + in_quotes(spell(function.result))});
    }
  } else if (syntax.value != nullptr) {
    // As in Maisie, what an entity returns is ignored.
    Expr* value = check(*syntax.value);
    if (!function.is(Function::Kind::body) && !value->type->is_void() && !value->type->is_error()) {
      report(Problem::return_mismatch, value->location, {in_quotes(function.name) + " returns no value"});
    }
    out.push_back(program_.add(Stmt{Kind::expression, syntax.location, value}));
  }
  if (body_->base_end != nullptr) {
    stmt->kind = Kind::go_to;
    stmt->label = body_->base_end;
    stmt->label->is_defined = true;
  }
  out.push_back(stmt);
}

}  // namespace simc

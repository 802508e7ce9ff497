// The initial values of fields and of shared variables. Each is worked out once, with the globals, and kept in a
// constant of its own. So it also reaches the values that the runtime makes, such as a map's new entry.
#include "compiler/semantics/checker.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

// Puts each initial value before the first global that needs it. A generic or local struct gets its values only after
// the globals have been checked.
class GlobalOrder {
 public:
  explicit GlobalOrder(const std::vector<Variable*>& written) : written_(written.begin(), written.end()) {}

  void add(Variable* global, bool comes_early = false) {
    if (!seen_.insert(global).second) return;
    if (comes_early || global->is_initial_value) add_globals_read(global->initializer);
    add_needs(global->type);
    for_each_expr(global->initializer, [this](const Expr& expr) { add_needs(expr); });
    order_.push_back(global);
  }

  const std::vector<Variable*>& order() const { return order_; }

 private:
  // An initial value may come before its place in the text, so what it reads must come with it.
  void add_globals_read(Expr* value) {
    std::set<const Function*> called;
    std::vector<const Function*> pending;
    const auto visit = [&](const Expr& expr) {
      if (written_.contains(expr.variable)) add(expr.variable, true);
      if (expr.function != nullptr && called.insert(expr.function).second) pending.push_back(expr.function);
    };
    for_each_expr(value, visit);
    while (!pending.empty()) {
      const Function* function = pending.back();
      pending.pop_back();
      for_each_expr(function->body, visit);
    }
  }

  void add_needs(const Type* type) {
    while (type->element != nullptr) type = type->element;
    if (type->record == nullptr || !seen_.insert(type).second) return;
    for (const Field& field : type->record->fields) {
      add_needs(field.type);
      if (field.initial != nullptr && field.initial->variable != nullptr) add(field.initial->variable);
    }
  }

  void add_needs(const Expr& expr) {
    add_needs(expr.type);
    if (expr.function == nullptr || !seen_.insert(expr.function).second) return;
    for_each_expr(expr.function->body, [this](const Expr& inner) { add_needs(inner); });
  }

  std::set<const Variable*> written_;
  std::set<const void*> seen_;
  std::vector<Variable*> order_;
};

}  // namespace

// With no type, the value has its own.
Expr* Checker::check_initial_value(const ast::Expr& syntax, const Type* type, const std::string& name,
                                   const Record* owner) {
  Body outside{.function = program_.initializer, .is_in_default = true};
  const Setting body(body_, &outside);
  const Setting scope(scope_, new_scope(scope_));
  if (owner != nullptr) {
    for (const Field& field : owner->fields) scope_->symbols[field.name] = {.field = &field};
  }
  Expr* value = type != nullptr ? check_as(syntax, type, "the value of " + in_quotes(name)) : check_untyped(syntax);
  if (value->type->is_error()) return error_at(syntax.location);
  if (value->value)
    return program_.add(
        Expr{.kind = Expr::Kind::number, .type = value->type, .location = syntax.location, .value = value->value});

  Variable* constant = initial_values_.emplace_back(
      add_variable({"initial_" + name, syntax.location}, value->type, Variable::Storage::global));
  constant->is_const = constant->is_initial_value = true;
  constant->initializer = value;
  return program_.use(constant, syntax.location);
}

void Checker::initialize_globals() {
  if (!initial_values_.empty()) {
    GlobalOrder globals(program_.globals);
    for (const auto* list : {&program_.globals, &initial_values_}) {
      for (Variable* global : *list) globals.add(global);
    }
    program_.globals = globals.order();
  }
  for (Variable* global : program_.globals) {
    // C++ makes it before the initial values of its fields are known.
    if (global->initializer == nullptr && !initial_values_.empty() && has_initial_values(global->type))
      global->initializer =
          program_.add(Expr{.kind = Expr::Kind::zero, .type = global->type, .location = global->location});
    program_.initializer->body->body.push_back(program_.add(Stmt{
        .kind = Stmt::Kind::declare, .location = global->location, .value = global->initializer, .variable = global}));
  }
}

}  // namespace simc

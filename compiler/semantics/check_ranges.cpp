// The range 'for', and the functions that work on a whole sequence.
#include "compiler/semantics/checker.h"
#include "compiler/semantics/sequence_code.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

bool is_sequence(const Type* type) { return type->element != nullptr && !type->is(Type::Kind::map); }

// Makes a function for one call, whose parameter refers to the sequence.
SequenceCode begin_function(Program& program, Function& function, const Expr& sequence) {
  function.parameters = {program.arena.make(Variable{.name = "items",
                                                     .location = sequence.location,
                                                     .type = sequence.type,
                                                     .is_reference = true,
                                                     .owner = &function})};
  function.body = program.add(Stmt{.location = function.location});
  return {program, function, function.body->body, function.location};
}

Expr* call_of(Program& program, Function* function, Expr* sequence) {
  return program.add(Expr{.kind = Expr::Kind::call,
                          .type = function->result,
                          .location = function->location,
                          .operands = {sequence},
                          .function = function});
}

}  // namespace

Stmt* Checker::check_for_each(const ast::Stmt& syntax) {
  const Setting scope(scope_, new_scope(scope_));
  const ast::TypeName& element = *syntax.element;
  const ast::Declarator& declarator = element.declarator;
  const bool is_auto = element.type->is_auto();
  Qualified declared{types::error, ast::find_qualifier(element.qualifiers, "const") != nullptr};
  if (!is_auto) declared = resolve(*element.type, element.qualifiers);
  const Type* type = require_value_type(apply_declarator(declared.type, declarator), element.location);
  Expr* sequence = syntax.value->is_bare_list() && !is_auto
                       ? check_list(*syntax.value, program_.types.sequence(Type::Kind::span, type))
                       : check_untyped(*syntax.value);
  const bool is_map = sequence->type->is(Type::Kind::map);
  if (is_map) {
    sequence = builtin_call("(keys)", program_.types.sequence(Type::Kind::vector, sequence->type->key),
                            sequence->location, {sequence});
  }
  if (sequence->type->element == nullptr && !sequence->type->is_error()) {
    report(Problem::not_indexable, sequence->location, {spell(sequence->type)})
        .with_fix(sequence->type->is_integer() ? "to count, write 'for (int i = 0; i < n; i++)'" : "");
  }
  const Type* given = sequence->type->element != nullptr ? sequence->type->element : types::error;
  if (is_auto) type = apply_declarator(given, {.pointer = declarator.pointer});

  // A 'const T&' is a copy, and so is a reference to what nobody could change.
  if (declarator.reference && !declared.is_const && !type->is_error() && !given->is_error()) {
    if (type != given) {
      report(Problem::cannot_convert, sequence->location, {"each element", spell(type), spell(given)})
          .with_fix(is_map ? "a range 'for' over a map gives the keys; the value is 'm[key]'"
                           : "a reference has the very type of the elements: write 'auto&'");
      given = type = types::error;
    } else if (root_variable(*sequence) != nullptr) {
      return check_for_each_place(syntax, sequence);
    }
  }
  Stmt* loop = program_.add(Stmt{Stmt::Kind::for_each, syntax.location, sequence});
  loop->element = add_variable({"element", sequence->location}, given, Variable::Storage::local);
  loop->variable =
      add_variable(declarator.name ? declarator.name : ast::Name{"", syntax.location}, type, Variable::Storage::local);
  loop->variable->is_const = declared.is_const || declarator.reference;
  loop->step = convert(program_.use(loop->element, sequence->location), type, "each element");
  if (is_map) map_keys_.insert(loop->variable);
  declare(*scope_, declarator.name, {.variable = loop->variable});
  loop->body = {check_loop_body(*syntax.body[0])};
  return loop;
}

// Each use of the reference is 'sequence[position]', which is checked, so it cannot dangle.
Stmt* Checker::check_for_each_place(const ast::Stmt& syntax, Expr* sequence) {
  Stmt* block = program_.add(Stmt{.location = syntax.location});
  SequenceCode code(program_, *body_->function, block->body, syntax.location);
  code.pin(*sequence);
  const SequenceCode::Loop loop = code.loop_over(*sequence);
  declare(*scope_, syntax.element->declarator.name, {.variable = loop.position, .alias = loop.element});
  loop.stmt->body = {check_loop_body(*syntax.body[0])};
  return block;
}

// These have no entry in any scope: a model may use their names for variables, or for functions of its own.
Expr* Checker::call_unreserved(const ast::Expr& syntax) {
  const ast::Name& name = syntax.operands[0]->name;
  if (name.text != "min" && name.text != "max" && name.text != "sort") return nullptr;
  if (!has_no_types(name)) return skip_arguments(syntax);
  return name.text == "sort" ? call_sort(syntax) : call_extreme(syntax);
}

Expr* Checker::call_extreme(const ast::Expr& syntax) {
  const std::string& name = syntax.operands[0]->name.text;
  const char* builtin = name == "min" ? "MIN" : "MAX";
  if (syntax.operands.size() != 2) return call_numeric(builtin, syntax);
  Expr* items = check_untyped(*syntax.operands[1]);
  if (!is_sequence(items->type) || !items->type->element->is_ordered()) {
    if (!items->type->is_error()) {
      report(Problem::bad_operand, items->location, {name, spell(items->type)})
          .with_fix("give several values, or one sequence of numbers, strings or enames");
    }
    return error_at(syntax.location);
  }
  Function* function = add_function(name, syntax.location, Function::Kind::free);
  function->result = items->type->element;
  begin_function(program_, *function, *items).find_extreme(builtin);
  function->parameters[0]->is_const = true;
  return call_of(program_, function, items);
}

Expr* Checker::call_sort(const ast::Expr& syntax) {
  const auto refuse = [&](const Location& location, const std::string& text) {
    report(Problem::bad_sort, location, {text});
    return error_at(syntax.location);
  };
  const std::span<const ast::Expr* const> arguments = std::span(syntax.operands).subspan(1);
  if (!arguments.empty() && arguments[0]->kind == ast::Expr::Kind::call &&
      arguments[0]->operands[0]->name.text == "begin")
    return refuse(arguments[0]->location, "'sort' takes the whole sequence; there are no iterators");
  if (arguments.empty() || arguments.size() > 2)
    return refuse(syntax.location, "'sort' takes a sequence, and perhaps a field");
  Expr* items = check(*arguments[0]);
  if (items->type->is_error()) return items;
  if (!is_sequence(items->type))
    return refuse(items->location,
                  "'sort' takes an array, a vector, a deque or a string, not " + in_quotes(spell(items->type)));

  const ast::Expr* by = arguments.size() == 2 ? arguments[1] : nullptr;
  const bool largest_first = by != nullptr && by->kind == ast::Expr::Kind::prefix && by->text == "-";
  std::vector<const Field*> key;
  if (by != nullptr && !find_sort_key(largest_first ? *by->operands[0] : *by, items->type->element, key))
    return error_at(syntax.location);
  const Type* type = key.empty() ? items->type->element : key.back()->type;
  if (type->is_error()) return error_at(syntax.location);
  if (!type->is_ordered())
    return refuse(arguments.back()->location, in_quotes(spell(type)) + " has no order to sort by");

  Function* function = add_function("sort", syntax.location, Function::Kind::free);
  begin_function(program_, *function, *items).sort(key, largest_first);
  return call_of(program_, function, items);
}

// A key is 'field', or 'field.inner'.
bool Checker::find_sort_key(const ast::Expr& syntax, const Type* element, std::vector<const Field*>& path) {
  const bool is_inner = syntax.kind == ast::Expr::Kind::member;
  if (is_inner && !find_sort_key(*syntax.operands[0], element, path)) return false;
  Record* record = (path.empty() ? element : path.back()->type)->record;
  const Symbol* symbol = syntax.kind == ast::Expr::Kind::name ? lookup(syntax.name.text) : nullptr;
  const bool is_function = symbol != nullptr && symbol->function != nullptr && record != nullptr &&
                           record->find(syntax.name.text) == nullptr;
  if (record == nullptr || is_function || (!is_inner && syntax.kind != ast::Expr::Kind::name)) {
    report(Problem::bad_sort, syntax.location,
           {"the second argument of 'sort' is the name of a field of the elements"});
    return false;
  }
  return path.emplace_back(find_field(*record, syntax.name)) != nullptr;
}

}  // namespace simc

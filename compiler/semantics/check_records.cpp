// Structs, generic structs and message types.
#include <algorithm>

#include "compiler/semantics/checker.h"

namespace simc {
namespace {

const Record* held_record(const Type* type) {
  while (type->is(Type::Kind::array)) type = type->element;
  return type->record;
}

bool same_fields(const Record& a, const Record& b) {
  const auto same = [](const Field& x, const Field& y) {
    const auto initial = [](const Field& field) {
      return field.initial != nullptr ? field.initial->location.excerpt() : "";
    };
    return x.name == y.name && (x.type == y.type || x.type->is_error() || y.type->is_error()) &&
           initial(x) == initial(y);
  };
  return a.declared_fields() == b.fields.size() && std::equal(b.fields.begin(), b.fields.end(), a.fields.begin(), same);
}

bool is_arithmetic(const ast::Expr* expr) {
  using Kind = ast::Expr::Kind;
  if (expr != nullptr && expr->kind == Kind::enumerator) return true;
  if (expr == nullptr || (expr->type != nullptr && expr->type->type->kind != ast::Type::Kind::basic)) return false;
  if (expr->kind == Kind::size_of && expr->type != nullptr) return true;
  const bool is_extreme =
      expr->kind == Kind::call && (expr->operands[0]->name.text == "MIN" || expr->operands[0]->name.text == "MAX");
  const std::initializer_list<Kind> kinds{Kind::number, Kind::character,   Kind::name, Kind::prefix,
                                          Kind::binary, Kind::conditional, Kind::cast, Kind::size_of};
  return (is_extreme || std::ranges::count(kinds, expr->kind) != 0) &&
         std::ranges::all_of(expr->operands, is_arithmetic);
}

bool is_plain_constant(const ast::Declaration& declaration) {
  return ast::find_qualifier(declaration.qualifiers, "const") != nullptr &&
         std::ranges::all_of(declaration.variables, is_arithmetic, &ast::Declarator::initializer);
}

}  // namespace

const Type* Checker::resolve_struct(const ast::Type& syntax) {
  Scope& home = home_ != nullptr ? *home_ : *scope_;
  if (syntax.is_union && !syntax.has_body && lookup(syntax.name.text) != nullptr) return types::error;
  if (syntax.is_union) {
    report(Problem::union_type, {syntax.location.file, syntax.location.offset, 0});
    home.symbols.try_emplace(syntax.name.text, Symbol{.type = types::error});
    return types::error;
  }
  if (!syntax.has_body && (lookup(syntax.name.text) != nullptr || !syntax.arguments.empty()))
    return resolve_named(syntax).type;
  if (!syntax.arguments.empty()) {
    GenericStruct*& generic = defined_generics_[{&syntax, instance_}];
    if (generic == nullptr) generic = program_.arena.make(GenericStruct{&syntax, scope_});
    declare(home, syntax.name, {.generic = generic});
    return types::nothing;
  }
  if (const auto defined = defined_structs_.find({&syntax, instance_}); defined != defined_structs_.end()) {
    declare(home, syntax.name, {.type = defined->second});
    return defined->second;
  }

  // 'struct point;' or 'typedef struct point point;' may have come first.
  const auto announced = home.symbols.find(syntax.name.text);
  const Type* type = announced != home.symbols.end() ? announced->second.type : nullptr;
  if (type == nullptr || type->record == nullptr || record_scopes_.contains(type->record)) {
    const std::string name = syntax.name ? syntax.name.text : "unnamed";
    type = program_.types.add_record({.name = name, .spelling = name, .location = syntax.location})->type;
    declare(home, syntax.name, {.type = type});
  }
  if (!syntax.has_body) return announced_structs_.emplace_back(type->record)->type;
  defined_structs_[{&syntax, instance_}] = type;
  define_members(*type->record, syntax);
  return type;
}

// A generic struct's functions are checked only if they are called, since one may ask more of a type than another.
void Checker::define_members(Record& record, const ast::Type& syntax) {
  Scope* members = record_scopes_[&record] = new_scope(scope_);
  for (const ast::Declaration* member : syntax.members) {
    if (!member->function) {
      add_fields(record, *member);
    } else if (record.is_message || member->function->body == nullptr) {
      report(Problem::misplaced, member->function->declarator.name.location,
             {record.is_message ? "a message has only fields" : "a struct's function needs its body here"});
    } else {
      auto* source = program_.arena.make(
          FunctionSource{member, members, Function::Kind::method, &record, nullptr, nullptr, instance_});
      check_type_parameters(source->name());
      declare(*members, member->function->declarator.name, {.function = source});
      if (!source->is_checked_when_called()) pending_functions_.push_back(source);
    }
  }
  for (const Field& field : record.fields) declare(*members, {field.name, field.location}, {.field = &field});
  record.is_complete = true;
  program_.records.push_back(&record);
}

void Checker::add_fields(Record& record, const ast::Declaration& syntax) {
  allow_only(syntax.qualifiers, {"const"}, "on a field");
  const Qualified base = resolve(*syntax.type, syntax.qualifiers);
  for (const ast::Declarator& declarator : syntax.variables) {
    const Type* type = require_value_type(apply_declarator(base.type, declarator), declarator.name.location);
    if (declarator.reference) report(Problem::misplaced_reference, *declarator.reference);
    if (const Record* held = held_record(type); held != nullptr && !held->is_complete) {
      report(record_scopes_.contains(held) ? Problem::contains_itself : Problem::unknown_type, declarator.name.location,
             {held->spelling});
      type = types::error;
    }
    const Expr* initial = declarator.initializer != nullptr
                              ? check_initial_value(*declarator.initializer, type, declarator.name.text, &record)
                              : nullptr;
    record.fields.push_back({declarator.name.text, declarator.name.location, type, false, base.is_const, initial});
  }
}

const Type* Checker::declare_message(const ast::Type& syntax) {
  MessageSource& source = messages_.at(syntax.name.text);
  const std::string& name = syntax.name.text;
  if (syntax.name.is_generic()) return types::nothing;
  if (source.syntax == nullptr || source.syntax->name.is_generic()) return types::error;
  if (source.record == nullptr) {
    source.syntax = &syntax;
    source.record = add_message(source, name);
    define_members(*source.record, syntax);
  } else if (source.syntax != &syntax && source.record->is_complete) {
    Record other;
    for (const ast::Declaration* member : syntax.members) add_fields(other, *member);
    if (!same_fields(*source.record, other)) {
      report(Problem::message_differs, syntax.name.location, {name}).note(source.record->location, "the other is here");
      // Its users here mean their own fields, so they have made no further mistake.
      for (const Field& field : other.fields) {
        if (source.record->find(field.name) == nullptr)
          source.record->fields.push_back({field.name, field.location, types::error});
      }
    }
  }
  return source.record->type;
}

Record* Checker::add_message(const MessageSource& source, const std::string& name) {
  return program_.types.add_record({.name = name,
                                    .spelling = "message " + name,
                                    .location = source.syntax->name.location,
                                    .is_message = true,
                                    .is_probe = source.is_probe});
}

Record* Checker::find_message(const ast::Name& name) {
  const auto found = messages_.find(name.text);
  if (found == messages_.end()) {
    if (is_builtin_message(name)) {
      report(Problem::builtin_message, name.location, {name.text});
      return nullptr;
    }
    std::vector<std::string> names{"timeout", "endsim"};
    for (const auto& [known, source] : messages_) names.push_back(known);
    report(Problem::unknown_message, name.location, {name.text}).suggest(name.text, names);
    messages_[name.text];
    return nullptr;
  }
  MessageSource& source = found->second;
  if (source.syntax == nullptr) return nullptr;
  if (source.syntax->name.is_generic()) return instantiate(source, name);
  if (!has_no_types(name)) return nullptr;
  if (source.record == nullptr) {
    const Setting<const Instance*> instance(instance_, nullptr);
    const Setting scope(scope_, new_scope(source.scope));
    const Setting<Scope*> home(home_, nullptr);
    declare_message(*source.syntax);
  }
  return source.record;
}

const Field* Checker::find_field(Record& record, const ast::Name& name) {
  if (const Field* field = record.find(name.text)) return field;
  if (record.is_message && (name.text == "timestamp" || name.text == "sent" || name.text == "sender")) {
    return &record.fields.emplace_back(
        Field{name.text, {}, name.text == "sender" ? types::ename : types::float64, true});
  }
  std::vector<std::string> names;
  if (record.is_message) names = {"timestamp", "sent", "sender"};
  if (record_scopes_.contains(&record)) {
    for (const auto& [member, symbol] : record_scopes_[&record]->symbols) names.push_back(member);
  }
  if (!record.is_complete) {
    report(Problem::unknown_type, record.location, {record.name});
  } else if (find_method(record.type, name.text) != nullptr) {
    report(Problem::not_a_value, name.location, {name.text});
  } else {
    report(Problem::no_member, name.location, {name.text, record.spelling}).suggest(name.text, names);
  }
  return nullptr;
}

// A message that is declared in an entity may be used before it, and may need the entity's types and constants.
void Checker::declare_messages_in(const EntitySource& source) {
  const auto is_declaration = [](const ast::Stmt* stmt) {
    return stmt->kind == ast::Stmt::Kind::declaration && !stmt->declaration->function;
  };
  Function scratch;
  Body body{&scratch};
  const Setting in_body(body_, &body);
  const Setting scope(scope_, new_scope(source.scope));
  for (const ast::Stmt* stmt : source.syntax->body->body) {
    if (!is_declaration(stmt)) continue;
    const ast::Declaration& declaration = *stmt->declaration;
    std::vector<Stmt*> unused;
    if (ast::find_qualifier(declaration.qualifiers, "typedef") != nullptr) {
      check_declaration(declaration, Variable::Storage::local, unused);
    } else if (declaration.type->has_body) {
      resolve(*declaration.type);
    } else if (is_plain_constant(declaration) &&
               (declaration.type->is_auto() || !resolve(*declaration.type).type->is_error())) {
      // It may depend on variables that are not in sight here. Any real mistake is met again with the body.
      const std::size_t before = diagnostics_.count();
      check_declaration(declaration, Variable::Storage::local, unused);
      diagnostics_.forget_after(before);
    }
  }
}

}  // namespace simc

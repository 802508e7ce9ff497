// Types as they are written.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "compiler/semantics/advice.h"
#include "compiler/semantics/checker.h"
#include "compiler/semantics/size_limits.h"
#include "compiler/syntax/token.h"

namespace simc {
namespace {

using Kind = Type::Kind;

const Type* keyword_type(std::string_view word) {
  if (word == "clocktype") return types::float64;
  if (word == "ename" || word == "e_name") return types::ename;
  if (word == "event_id") return types::event_id;
  return word == "string" ? types::string : nullptr;
}

}  // namespace

Checker::Qualified Checker::resolve(const ast::Type& syntax, const std::vector<ast::Name>& qualifiers) {
  Qualified result{types::error};
  switch (syntax.kind) {
    case ast::Type::Kind::basic:
      result.type = resolve_basic(syntax);
      break;
    case ast::Type::Kind::named:
      result = resolve_named(syntax);
      break;
    case ast::Type::Kind::record:
      result.type = resolve_struct(syntax);
      break;
    case ast::Type::Kind::enumeration:
      result = resolve_enum(syntax);
      break;
    case ast::Type::Kind::message:
      if (syntax.has_body) {
        result.type = declare_message(syntax);
      } else if (const Record* message = find_message(syntax.name)) {
        result.type = message->type;
      }
      break;
  }
  result.is_const = result.is_const || ast::find_qualifier(qualifiers, "const") != nullptr;
  return result;
}

const Type* Checker::resolve(const ast::TypeName& syntax) {
  return apply_declarator(resolve(*syntax.type).type, syntax.declarator);
}

const Type* Checker::resolve_basic(const ast::Type& syntax) {
  const auto count = [&](std::string_view word) { return std::ranges::count(syntax.words, word); };
  const auto total = std::ssize(syntax.words);
  if (total == 1 && count("void") == 1) return types::nothing;
  if (total == 1 && count("bool") + count("_Bool") == 1) return types::boolean;
  if (total == 1 && count("float") == 1) return types::float32;
  if (total == 1 && count("double") == 1) return types::float64;

  const auto signs = count("signed") + count("unsigned");
  const auto sizes = count("char") + count("short") + (count("long") + 1) / 2;
  const bool all_words_fit = signs + count("char") + count("short") + count("long") + count("int") == total;
  if (all_words_fit && signs <= 1 && sizes <= 1 && count("int") + count("char") <= 1) {
    return types::integer(count("char") == 1    ? 8
                          : count("short") == 1 ? 16
                          : count("long") > 0   ? 64
                                                : 32,
                          count("unsigned") == 0);
  }
  report(Problem::bad_type, syntax.location, {fmt::format("{}", fmt::join(syntax.words, " "))})
      .with_fix(count("double") == 1 ? "use 'double'" : "");
  return types::error;
}

Checker::Qualified Checker::resolve_named(const ast::Type& syntax) {
  const std::string& name = syntax.name.text;
  if (const Type* type = keyword_type(name)) return {type};
  if (syntax.is_auto()) {
    report(Problem::bad_auto, syntax.location, {"stands only for the type of a variable"})
        .with_fix("write the type; a function for any type is 'T f<T>(T x)'");
    return {types::error};
  }
  if (name == "vector" || name == "deque" || name == "map") return {resolve_container(syntax)};

  const Symbol* symbol = lookup(name);
  if (symbol != nullptr && symbol->generic != nullptr) return {instantiate(*symbol->generic, syntax)};
  if (symbol != nullptr && symbol->type != nullptr) {
    if (syntax.arguments.empty() || symbol->type->is_error())
      return {symbol->type, symbol->type_is_const, symbol->enumerators};
    report(Problem::type_arguments, syntax.location, {name, "no types in '<>'"});
    return {types::error};
  }

  report_unknown_type(syntax.name);
  if (symbol == nullptr) model_scope_->symbols[name] = {.location = syntax.name.location, .type = types::error};
  return {types::error};
}

void Checker::report_unknown_type(const ast::Name& name) {
  std::vector<std::string> names = visible_names(true);
  std::ranges::copy_if(keywords(), std::back_inserter(names), is_reserved);
  Diagnostic& diagnostic = report_unknown(Problem::unknown_type, name, names);
  diagnostic.with_fix(advice_on_type(name.text));
  if (messages_.contains(name.text)) diagnostic.with_fix(fmt::format("write 'message {}'", name.text));
  if (entities_.contains(name.text)) diagnostic.with_fix("a variable that names an entity has the type 'ename'");
}

const Type* Checker::resolve_container(const ast::Type& syntax) {
  const std::string& name = syntax.name.text;
  std::vector<const Type*> arguments;
  for (const ast::TypeName* argument : syntax.arguments)
    arguments.push_back(require_value_type(resolve(*argument), argument->location));
  if (arguments.size() != (name == "map" ? 2 : 1)) {
    report(Problem::type_arguments, syntax.location,
           {name, name == "map" ? "2 types, the key and the value" : "1 type"});
    return types::error;
  }
  if (name != "map") return program_.types.sequence(name == "vector" ? Kind::vector : Kind::deque, arguments[0]);
  if (arguments[0]->is_ordered() || arguments[0]->is_error()) return program_.types.map(arguments[0], arguments[1]);
  report(Problem::bad_key, syntax.arguments[0]->location, {spell(arguments[0])});
  return types::error;
}

// As in C, an enum is an int with some named constants.
Checker::Qualified Checker::resolve_enum(const ast::Type& syntax) {
  if (!syntax.has_body) return resolve_named(syntax);
  Scope& home = home_ != nullptr ? *home_ : *scope_;
  Scope* own = new_scope(scope_);
  declare(home, syntax.name, {.type = types::int32, .enumerators = own});
  const Setting scope(scope_, own);
  std::int64_t next = 0;
  for (const ast::Enumerator& enumerator : syntax.enumerators) {
    if (enumerator.value != nullptr)
      next = whole_constant(*enumerator.value, "the value of an enumerator").value_or(next);
    Variable* constant =
        add_variable(enumerator.name, next == static_cast<std::int32_t>(next) ? types::int32 : types::int64,
                     Variable::Storage::constant);
    constant->is_const = true;
    constant->value = Constant{next};
    program_.constants.push_back(constant);
    if (syntax.is_scoped || declare(home, enumerator.name, {.variable = constant}))
      declare(*own, enumerator.name, {.variable = constant});
    next = next == INT64_MAX ? next : next + 1;
  }
  return {types::int32, false, own};
}

// An open first dimension makes a span.
const Type* Checker::apply_declarator(const Type* type, const ast::Declarator& declarator, bool first_may_be_open) {
  if (declarator.pointer) {
    if (!type->is_error())
      report(type == types::character ? Problem::char_pointer : Problem::pointer, *declarator.pointer);
    return types::error;
  }
  for (std::size_t index = declarator.dimensions.size(); index-- > 0;) {
    const ast::Dimension& dimension = declarator.dimensions[index];
    type = require_value_type(type, dimension.location);
    if (dimension.size == nullptr) {
      if (index == 0 && first_may_be_open) return program_.types.sequence(Kind::span, type);
      report(Problem::missing_array_size, dimension.location);
      return types::error;
    }
    const std::optional<std::int64_t> length = whole_constant(*dimension.size, "the size of an array");
    if (length && *length <= 0) report(Problem::bad_array_size, dimension.size->location, {std::to_string(*length)});
    if (!length || *length <= 0) return types::error;
    type = require_value_type(program_.types.sequence(Kind::array, type, *length), dimension.location);
  }
  return type;
}

const Type* Checker::require_value_type(const Type* type, const Location& location) {
  if (type->is_void()) {
    report(Problem::void_value, location);
  } else if (const std::string excess = excess_of(type); !excess.empty()) {
    report(Problem::type_too_complex, location, {excess});
  } else if (size_of(type) > largest_value_mib << 20) {
    report(Problem::too_large, location, {in_quotes(spell(type)), std::to_string(largest_value_mib)});
  } else {
    return type;
  }
  return types::error;
}

std::optional<std::int64_t> Checker::whole_constant(const ast::Expr& syntax, const std::string& what) {
  const Expr* expr = check(syntax);
  if (expr->value && expr->type->is_integer()) return expr->value->integer;
  if (!expr->type->is_error()) {
    report(Problem::not_constant, syntax.location, {what})
        .with_fix(what.ends_with("array") && expr->type->is_integer() ? "use a vector, and resize it" : "");
  }
  return std::nullopt;
}

void Checker::allow_only(const std::vector<ast::Name>& qualifiers, std::initializer_list<std::string_view> allowed,
                         const std::string& where) {
  for (const ast::Name& qualifier : qualifiers) {
    const bool means_nothing = qualifier.text == "register" || qualifier.text == "auto" || qualifier.text == "volatile";
    if (!means_nothing && std::ranges::find(allowed, qualifier.text) == allowed.end()) {
      report(Problem::bad_qualifier, qualifier.location, {qualifier.text, where});
    }
  }
}

}  // namespace simc

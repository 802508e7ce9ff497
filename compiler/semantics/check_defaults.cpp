// Default arguments. One sees the names that its declaration sees, and is worked out in each call that leaves it out.
#include <fmt/core.h>

#include "compiler/semantics/checker.h"

namespace simc {
namespace {

constexpr std::size_t deepest_default = 32;

}  // namespace

std::vector<Checker::Default> Checker::defaults_of(const FunctionSource& source) {
  const ast::Function& own = *source.syntax->function;
  const bool is_in_prototype =
      source.prototype != nullptr && source.prototype->parameters.size() == own.parameters.size();
  return defaults_in((is_in_prototype ? *source.prototype : own).parameters, source.scope, source.instance);
}

std::vector<Checker::Default> Checker::defaults_of(const EntitySource& source) {
  return defaults_in(source.syntax->parameters, source.scope, source.instance);
}

// They belong to the last parameters.
std::vector<Checker::Default> Checker::defaults_in(std::span<const ast::TypeName* const> parameters, Scope* scope,
                                                   const Instance* instance) {
  std::vector<Default> defaults;
  for (const ast::TypeName* parameter : parameters) {
    if (parameter->declarator.initializer != nullptr) {
      defaults.push_back({parameter->declarator.initializer, scope, instance});
    } else if (!defaults.empty()) {
      report(Problem::misplaced, parameter->location, {"a parameter with no default cannot follow one that has one"})
          .with_fix("put those with defaults last");
      defaults.clear();
    }
  }
  return defaults;
}

bool Checker::has_enough(std::size_t given, std::size_t most, std::size_t defaults, const std::string& name,
                         const Location& location, const Location& declared) {
  if (given <= most && given + defaults >= most) return true;
  const std::string from = defaults == 0 ? "" : fmt::format("{} to ", most - defaults);
  report(Problem::argument_count, location, {name, from + counted(most, "argument"), std::to_string(given)})
      .note(declared, "it is declared here");
  return false;
}

void Checker::add_defaults(std::span<const Default> defaults, std::span<Variable* const> parameters,
                           std::vector<Expr*>& arguments) {
  for (const Default& each : defaults.last(parameters.size() - arguments.size())) {
    const Variable& parameter = *parameters[arguments.size()];
    const std::string what = "the default of " + in_quotes(parameter.name);
    if (open_defaults_.size() > deepest_default || !open_defaults_.insert(each.value).second) {
      report(Problem::misplaced, each.value->location, {what + " needs ever more defaults"});
      arguments.push_back(error_at(each.value->location));
      continue;
    }
    // The caller's object and messages are not the callee's.
    Body outside{body_ != nullptr ? body_->function : program_.initializer};
    outside.is_in_default = true;
    const Setting body(body_, &outside);
    const Setting scope(scope_, new_scope(each.scope));
    const Setting instance(instance_, each.instance);
    arguments.push_back(check_argument(*each.value, parameter, what));
    open_defaults_.erase(each.value);
  }
}

// So that a mistake in one is found even if no call leaves it out.
void Checker::check_defaults(std::span<const Default> defaults, std::span<Variable* const> parameters) {
  if (defaults.size() > parameters.size()) return;
  std::vector<Expr*> unused(parameters.size() - defaults.size());
  add_defaults(defaults, parameters, unused);
}

}  // namespace simc

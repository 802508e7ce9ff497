#include "compiler/codegen/counted_calls.h"

#include <algorithm>
#include <map>

#include "compiler/codegen/stack_use.h"
#include "compiler/semantics/walk.h"

namespace simc {

// Callees come first in the program's list.
std::set<const Function*> counted_functions(const Program& program) {
  const auto is_large = [](const Function* function) { return large_values_in(*function) != 0; };
  if (std::ranges::any_of(program.functions, is_large)) return {program.functions.begin(), program.functions.end()};

  // The depth is exact wherever there is recursion below or above.
  std::set<const Function*> counted;
  std::for_each(program.functions.rbegin(), program.functions.rend(), [&](const Function* function) {
    if (function->is_recursive || counted.contains(function))
      counted.insert(function->callees.begin(), function->callees.end());
  });

  // Even with no loop and no recursion, the calls may double at each level.
  constexpr long many = 1000;
  std::map<const Function*, long> calls_within;
  for (const Function* function : program.functions) {
    long calls = function->is_recursive ? many : 0;
    for_each_expr(function->body, [&](const Expr& expr) {
      if (expr.is(Expr::Kind::call)) calls = std::min(many, calls + 1 + calls_within[expr.function]);
    });
    calls_within[function] = calls;
    if (calls == many) counted.insert(function);
  }
  return counted;
}

}  // namespace simc

#include "compiler/codegen/stack_use.h"

#include <algorithm>
#include <set>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

std::int64_t size_if_large(const Type* type) {
  constexpr std::int64_t large = 4096;
  const std::int64_t size =
      type != nullptr && (type->element != nullptr || type->record != nullptr) ? size_of(type) : 0;
  return size >= large ? size : 0;
}

}  // namespace

// Its variables and its temporaries, and one copy of the largest value that it names, as a call or a send makes.
std::int64_t large_values_in(const Function& function) {
  std::set<const Variable*> variables(function.parameters.begin(), function.parameters.end());
  std::int64_t total = 0;
  std::int64_t largest_place = 0;
  for_each_stmt(function.body, [&](const Stmt& stmt) { variables.insert(stmt.variable); });
  for_each_expr(function.body, [&](const Expr& expr) {
    if (is_place(expr)) {
      largest_place = std::max(largest_place, size_if_large(expr.type));
    } else {
      total += size_if_large(expr.type);
    }
  });
  for (const Variable* variable : variables) {
    if (variable != nullptr && !variable->is_reference) total += size_if_large(variable->type);
  }
  return total + largest_place;
}

std::int64_t largest_frame(const Program& program) {
  // Room for 10,000 calls of itself with a few KiB each, since the runtime allows four times this.
  constexpr std::int64_t for_recursion = 8 << 20;
  std::int64_t largest = 0;
  for (const Function* function : program.functions)
    largest = std::max(largest, large_values_in(*function) + (function->is_recursive ? for_recursion : 0));
  return largest;
}

}  // namespace simc

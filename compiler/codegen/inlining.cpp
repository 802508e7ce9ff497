#include "compiler/codegen/inlining.h"

#include <algorithm>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

constexpr int most_operations = 12;

// With those of the functions that it calls. Raising an error counts as one.
int operations_in(const Function& function, int room) {
  if (function.is_recursive) return room + 1;
  int count = 0;
  for_each_stmt(function.body, [&](const Stmt& stmt) {
    if (stmt.is(Stmt::Kind::loop) || stmt.is(Stmt::Kind::do_while) || stmt.is(Stmt::Kind::label)) count += room;
    if (!stmt.is(Stmt::Kind::block)) count += stmt.is(Stmt::Kind::hold) ? 4 : 1;
    for (Expr* root : expressions_of(stmt)) {
      for_each_expr(root, [&](const Expr& expr) {
        if (expr.is(Expr::Kind::call) && count <= room) count += operations_in(*expr.function, room - count - 1);
      });
    }
  });
  return count;
}

}  // namespace

// Those that only check their arguments, send a message and perhaps wait for the answer, as acquire() does. Their
// arguments are mostly constants.
bool is_worth_inlining(const Function& function) {
  return function.is(Function::Kind::free) && function.effects.has(Effect::sends) &&
         operations_in(function, most_operations) <= most_operations;
}

}  // namespace simc

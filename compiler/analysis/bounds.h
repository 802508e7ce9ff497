// Bounds on the value of an expression, as a formula that is worked out when the model runs.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "compiler/analysis/definitions.h"

namespace simc {

struct Bound {
  enum class Kind {
    unknown,   //
    interval,  // low, high
    exact,     // the value of 'expr', which will not change
    element,   // some element of the container 'expr', which will not change
    formula,   // 'operation', named as in support/range.h, of 'parts'
  };

  Kind kind = Kind::unknown;
  double low = 0;
  double high = 0;
  const Expr* expr = nullptr;
  std::string operation;
  std::vector<Bound> parts;
};

// Who a message may go to, other than the sender.
struct Receivers {
  bool anyone = false;
  std::vector<const Expr*> named;       // enames that will not change
  std::vector<const Expr*> containers;  // of enames, that will not change

  bool is_empty() const { return !anyone && named.empty() && containers.empty(); }
};

class BoundFinder {
 public:
  // 'is_fixed' says whether a variable can be read now in place of later; or, if 'in_the_past', in place of earlier
  // too.
  using FixedTest = std::function<bool(const Variable& variable, bool in_the_past)>;

  // 'arena' gets the expressions that the results point to.
  BoundFinder(const Definitions& definitions, FixedTest is_fixed, Arena& arena)
      : definitions_(definitions), is_fixed_(std::move(is_fixed)), arena_(arena) {}

  Bound bound(const Expr& expr);

  // Takes an ename, or the event_id of a message.
  Receivers receivers(const Expr& expr);

 private:
  Expr* fixed(const Expr& expr, bool in_the_past);
  Expr* fixed_value_of(const Variable& variable, bool in_the_past);
  const Expr* fixed_container(const Expr& expr, bool in_the_past);
  Bound find(const Expr& expr, bool in_the_past);
  Bound find_call(const Expr& expr, bool in_the_past);
  Bound find_any(const void* source, const Definitions::List& list, const Type* type, bool in_the_past);
  void add_receivers(const Expr& expr, bool in_the_past, Receivers& found);

  const Definitions& definitions_;
  FixedTest is_fixed_;
  Arena& arena_;
  std::set<const void*> following_;
  int budget_ = 0;
  int substitutions_left_ = 0;
};

// The least value that the formula allows, taking what only a run can know as unknown.
double lowest_value(const Bound& bound);

}  // namespace simc

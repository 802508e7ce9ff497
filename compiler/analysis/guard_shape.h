// What a guard says about the messages that it can accept, so that a long buffer need not be searched one by one.
#pragma once

#include <vector>

#include "compiler/semantics/program.h"

namespace simc {

// Only the parts of an '&&' that come before any that can fail are used, so no error is ever skipped.
struct GuardShape {
  enum class Test { none, equals, is_below, is_above };

  std::vector<Expr*> preconditions;  // parts that do not look at the candidate
  Test test = Test::none;            // of one field, against something that does not depend on the candidate
  const Field* field = nullptr;
  Expr* comparison = nullptr;
  std::size_t field_side = 0;  // which of its operands

  // It depends only on the candidate and on what never changes, so a message that it refuses once it always will.
  bool is_fixed = false;
};

GuardShape shape_of(const Condition& condition);

bool looks_at_candidate(const Condition& condition);

}  // namespace simc

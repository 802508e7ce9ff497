// How the optimistic protocols save each variable, so that it costs what an event changes and not what an entity holds.
#pragma once

#include "compiler/semantics/program.h"

namespace simc {

// Fills in each variable's 'saving'. Frames must have been laid out.
void plan_saving(Program& program);

// Whether a write to the place must be logged, always or if the caller of its function says so.
bool is_logged(const Expr& place);

}  // namespace simc

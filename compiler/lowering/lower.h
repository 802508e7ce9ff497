// From the checked program to its resumable form: one that C++ runs in the language's order, that waits only in
// whole statements, and whose variables each have a home.
#pragma once

#include "compiler/semantics/program.h"

namespace simc {

// Splits expressions into steps wherever C++ would not keep the order, and rewrites range loops.
void fix_order(Program& program);

// Numbers the resume points, and decides which variables are part of an entity's state.
void lay_out_frames(Program& program);

}  // namespace simc

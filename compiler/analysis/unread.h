// Drops the library's work on numbers that nothing goes on to use, such as a tally's skew in a model that asks only for
// means. It goes by a struct's type, and not by each variable of that type.
#pragma once

#include "compiler/semantics/program.h"

namespace simc {

void drop_unread_work(Program& program);

}  // namespace simc

// Takes out of the library's entities what the model does not use, so that a feature costs only those who ask for it.
//
// A private message, one whose name begins with '__', may be one that the model can never send. Then its handlers go,
// __is_sent(message) is false, an 'if' that needs it to be true goes, and so do the variables that only these used.
// __is_named(variable) works alike. It says whether the model's own code names that variable of a library entity, as
// one that extends it may.
#pragma once

#include "compiler/semantics/program.h"

namespace simc {

void prune_library(Program& program);

// The library's entities that nothing makes or lists, such as those that are only extended.
void drop_unmade_entities(Program& program);

}  // namespace simc

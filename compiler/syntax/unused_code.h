// Spares the later stages the library's code that a model cannot reach, which is most of what it includes.
#pragma once

#include <span>

#include "compiler/syntax/token.h"

namespace simc {

// Takes the preprocessed tokens of all the model's files, and goes by names alone. If no code that may run has the name
// of one of the library's functions, that loses its body; the heading stays, for messages to suggest. A
// 'case __name: return x;' goes too, if nothing else has that private enumerator and it is not the first.
void remove_unused_library_code(std::span<Tokens> files);

}  // namespace simc

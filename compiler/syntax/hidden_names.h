// Lets a model keep a name of its own that the library has too.
//
// The checker's scopes see to functions, variables and most types. But entities and messages have one name space for
// the whole model, and a type's name decides how code is parsed. So where those clash, the library's gets another name.
#pragma once

#include <span>

#include "compiler/syntax/token.h"

namespace simc {

// For the preprocessed tokens of all the model's files.
void rename_hidden_library_names(std::span<Tokens> files);

}  // namespace simc

// Finds the words that name types. As in C, the grammar cannot read '(a) - b' without knowing.
#pragma once

#include "compiler/diagnostics/diagnostics.h"
#include "compiler/syntax/token.h"

namespace simc {

// Also splits a '>>' that closes two lists of types. Returns no tokens if they are nested too deep to parse.
Tokens mark_type_names(const Tokens& tokens, Diagnostics& diagnostics);

// Whether the token is a keyword that can end a type.
bool is_type_word(const Token& token);

}  // namespace simc

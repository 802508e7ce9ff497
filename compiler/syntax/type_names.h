// Finds the words that name types, and each '<' that gives types to a generic name. The grammar cannot read '(a) - b'
// or 'a < b > (c)' without knowing.
#pragma once

#include "compiler/diagnostics/diagnostics.h"
#include "compiler/syntax/token.h"

namespace simc {

// Also splits a '>>' that closes two lists of types. Returns no tokens if they are nested too deep to parse.
Tokens mark_type_names(const Tokens& tokens, Diagnostics& diagnostics);

// Whether the token is a keyword that can end a type.
bool is_type_word(const Token& token);

// Whether it is one that can begin a type.
bool begins_type(const Token& token);

}  // namespace simc

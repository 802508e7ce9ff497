// Syntax errors that come from habits of C and C++, or from the usual misreadings of .sim. No small edit of the tokens
// explains these, so each is known by its shape.
#pragma once

#include <span>

#include "compiler/diagnostics/diagnostics.h"
#include "compiler/syntax/token.h"

namespace simc {

// In each, 'tokens' run from the start of a top-level item to the end of the file, and parsing stopped at 'error'.

// Returns whether it knew the mistake.
bool report_slip(std::span<const Token> tokens, std::size_t error, Diagnostics& diagnostics);

// A reminder of the construct that the error lies in, or nothing.
std::string form_of_statement(std::span<const Token> tokens, std::size_t error);

// The tokens between the last ';', '{' or '}' and the error.
std::span<const Token> statement_before(std::span<const Token> tokens, std::size_t error);

}  // namespace simc

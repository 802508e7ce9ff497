// Finds the definitions of generic entities, messages and functions before they are parsed, since in 'T f<T>()' a type
// is used before it is declared.
#pragma once

#include <set>
#include <span>

#include "compiler/syntax/token.h"

namespace simc {

// The numbers are places among the tokens.
struct GenericHead {
  std::size_t first = 0;
  std::size_t name = 0;
  std::size_t last = 0;
  std::set<std::string> parameters;
};

// In the order of the text.
std::vector<GenericHead> find_generic_heads(const Tokens& tokens);

// The tokens begin with a '<'. Gives how many there are up to its '>', or 0 unless all could be parts of types.
std::size_t length_of_type_list(std::span<const Token> tokens);

}  // namespace simc

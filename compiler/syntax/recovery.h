// Parses a whole file, mistakes and all.
#pragma once

#include <optional>

#include "compiler/diagnostics/diagnostics.h"
#include "compiler/source/arena.h"
#include "compiler/syntax/ast.h"
#include "compiler/syntax/token.h"

namespace simc {

// Gives nothing if a mistake has left the meaning in doubt, since checking a guess would only add false messages.
std::optional<std::vector<ast::TopLevel>> parse_with_recovery(Tokens tokens, Arena& arena, Diagnostics& diagnostics);

}  // namespace simc

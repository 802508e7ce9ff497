// The condition of an #if.
#pragma once

#include "compiler/diagnostics/diagnostics.h"
#include "compiler/syntax/token.h"

namespace simc {

// The tokens are already expanded. A mistake is reported at 'directive', and makes the condition false.
bool condition_holds(Tokens tokens, const Location& directive, Diagnostics& diagnostics);

}  // namespace simc

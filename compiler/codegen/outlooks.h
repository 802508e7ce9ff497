// Prints the lookahead analysis as code, so that the runtime can work it out with each entity's own values.
#pragma once

#include <vector>

#include "compiler/analysis/crossings.h"
#include "compiler/codegen/expressions.h"
#include "compiler/codegen/writer.h"

namespace simc {

// These write statements that fill in 'outlook'.
void write_prospects(const std::vector<Prospect>& prospects, const Expressions& print, Writer& out);
void write_crossings(const std::vector<Crossing>& crossings, const Expressions& print, Writer& out);
void write_stages(const std::vector<Stage>& stages, const Expressions& print, Writer& out);

}  // namespace simc

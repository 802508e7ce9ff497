// Keeps the 0 that a collector gives for a figure that it lacks out of an experiment's means.
//
// It follows each figure through variables, fields, containers, functions and arithmetic. The places on a way to a
// report() hold a missing figure as a mark (runtime/model/figure.h), and every other reader of them is given the 0.
// A place that is read in a way that this cannot see, as when a whole struct is compared, never holds the mark.
#pragma once

#include <functional>

#include "compiler/semantics/program.h"

namespace simc {

// For a call of a library struct's function: its twin that gives NaN for a missing figure, or null.
using FindTwin = std::function<Function*(const Expr& call)>;

void follow_figures(Program& program, const FindTwin& find_twin);

}  // namespace simc

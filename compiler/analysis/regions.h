// Proves which sends stay inside a region: a group of entities that ask and answer each other with no delay, with the
// children that take part. A worker that has whole regions needs lookahead only for the other sends.
//
// Some variables and fields are ties: an ename in one always lies in its holder's region. After set-up the runtime
// makes that true, by joining each entity to those that it was given in its ties. It stays true, since all that flows
// into a tie is 'self', a child that stays with its creator, or another tie's ename from inside the region.
#pragma once

#include "compiler/analysis/topology.h"

namespace simc {

// Works on lowered statements, and marks the program. One in which nobody answers a request at once has no regions.
void find_regions(Program& program, const Topology& topology);

// Whether a value of this type, in this variable or field, may have a tie in it.
bool has_ties(const Program& program, const void* holder, const Type* type);

bool has_no_delay(const Expr& send);

}  // namespace simc

// Prints an entity: a struct with all its state, and the functions that work on it.
#pragma once

#include "compiler/codegen/entity_plan.h"
#include "compiler/codegen/names.h"
#include "compiler/codegen/writer.h"

namespace simc {

// All structs must come before any function, so the two go to different writers.
void write_entity(const EntityPlan& plan, int type_id, Names& names, Writer& structs, Writer& functions);

}  // namespace simc

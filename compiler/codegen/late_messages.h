// Prints what the optimistic protocols ask an entity about a message that comes late.
#pragma once

#include "compiler/codegen/entity_plan.h"
#include "compiler/codegen/names.h"
#include "compiler/codegen/writer.h"

namespace simc {

// The entity's guards must have their names.
void write_late_messages(const EntityPlan& plan, const Names& names, Writer& structs, Writer& functions);

}  // namespace simc

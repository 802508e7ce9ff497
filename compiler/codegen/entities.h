// Prints an entity: a struct with all its state, and the functions that work on it.
#pragma once

#include "compiler/codegen/entity_plan.h"
#include "compiler/codegen/names.h"
#include "compiler/codegen/writer.h"

namespace simc {

// The parts of the file that an entity is spread over. All structs must come before any function.
struct EntityWriters {
  Writer& structs;
  Writer& own_code;      // functions that the model's source defines
  Writer& library_code;  // those of the standard library
  Writer& engine_code;   // those that only the runtime calls

  Writer& code_for(const Function& function) const;
};

void write_entity(const EntityPlan& plan, int type_id, Names& names, const EntityWriters& writers);

}  // namespace simc

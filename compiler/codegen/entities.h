// Prints an entity: a struct with all its state, and the functions that work on it.
#pragma once

#include "compiler/codegen/entity_plan.h"
#include "compiler/codegen/names.h"
#include "compiler/codegen/writer.h"

namespace simc {

// All structs must come before any function, so the two go to different writers.
void write_entity(const EntityPlan& plan, int type_id, Names& names, Writer& structs, Writer& functions);

// A struct lists its fields if they must be packed one by one, or searched for enames.
bool needs_field_list(const Type* type);
void write_field_list(const std::vector<std::string>& fields, bool is_needed, Writer& out);

}  // namespace simc

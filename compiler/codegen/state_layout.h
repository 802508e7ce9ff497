// Prints the members that hold an entity's state, and the lists of fields by which the runtime packs and shows values.
#pragma once

#include "compiler/codegen/entity_plan.h"
#include "compiler/codegen/names.h"
#include "compiler/codegen/writer.h"

namespace simc {

struct FieldList {
  // Returns 'member'.
  const std::string& add(const std::string& member, const std::string& model_name, const Type* type);

  void write_visitor(Writer& out) const;
  void write_ties(Writer& out) const;
  void write(Writer& out) const;

  std::vector<std::string> members;
  std::vector<std::string> model_names;
  std::vector<std::string> ties;
  bool holds_names = false;
};

// What is copied to save the state comes first. The variables of the body must have their names.
void write_state(const EntityPlan& plan, Names& names, Writer& out);

}  // namespace simc

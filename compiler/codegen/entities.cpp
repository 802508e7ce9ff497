#include "compiler/codegen/entities.h"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/codegen/arrivals.h"
#include "compiler/codegen/functions.h"

namespace simc {
namespace {

bool has_frame(const Function* function) { return function->waits() && !function->is(Function::Kind::body); }

class EntityWriter {
 public:
  EntityWriter(const EntityPlan& plan, Names& names, Writer& structs, Writer& functions)
      : plan_(plan), entity_(plan.entity), names_(names), structs_(structs), functions_(functions), scope_(names) {}

  void write(int type_id) {
    give_names();
    structs_.blank();
    structs_.open(fmt::format("struct {} : sim::Entity", names_.of(&entity_)));
    structs_.line(fmt::format("static constexpr sim::TypeId type_id = {};", type_id));
    write_parameters();
    write_state();
    structs_.blank();

    ArrivalWriter arrivals(functions_, names_, plan_);
    write_start();
    for (const Function* function : plan_.functions) {
      {
        const Names::Scope scope(names_);
        structs_.line(signature(*function, names_) + ";");
      }
      FunctionWriter(functions_, names_, *function, &plan_).write(names_.entity(&entity_) + "::");
    }
    arrivals.declare(structs_);
    arrivals.define();
    write_housekeeping();
    structs_.line("static double least_delay() { return 0; }");
    structs_.close(";");
  }

 private:
  void give_names() {
    for (const Variable* variable : entity_.body->state) names_.give(variable, variable->name);
    for (const Record* message : plan_.buffers) names_.give(message, message->name + "_buffer", "buffer");
    for (const Function* function : plan_.functions) {
      if (function->entity != nullptr && function != entity_.body) {
        names_.give(function, function->is(Function::Kind::finalize) ? "finalize_section" : function->name);
      }
      if (has_frame(function)) names_.give(function, function->name + "_frame", "frame");
    }
  }

  void write_parameters() {
    structs_.open("struct Parameters");
    structs_.line("sim::Birth birth;");
    std::vector<std::string> fields{"birth"};
    for (const Variable* parameter : entity_.parameters) {
      structs_.line(fmt::format("{} {};", names_.type(parameter->type), fields.emplace_back(names_.of(parameter))));
    }
    write_field_list(fields, std::ranges::all_of(entity_.parameters, is_plain, &Variable::type), structs_);
    structs_.close(";");
    structs_.blank();
  }

  void write_state() {
    if (entity_.body->waits()) structs_.line("short resume_point;");
    if (!plan_.waits.empty() || entity_.has_handlers()) structs_.line("short waiting_at;");
    for (const Variable* variable : entity_.body->state)
      structs_.line(fmt::format("{} {};", names_.type(variable->type), names_.of(variable)));
    for (const Function* function : plan_.functions) {
      if (has_frame(function)) write_frame(*function);
    }
    if (plan_.has_promises) structs_.line("sim::Promises promises;");
    for (const Record* message : plan_.buffers)
      structs_.line(fmt::format("sim::Buffer<{}> {};", names_.record(message), names_.of(message, "buffer")));
  }

  // A function that waits is not recursive, so one frame is enough.
  void write_frame(const Function& function) {
    const Names::Scope scope(names_);
    structs_.open("struct");
    structs_.line("int resume_point;");
    for (const Variable* variable : function.state) {
      const std::string type = names_.type(variable->type, !variable->is_written);
      const bool is_pointer = variable->is_reference && !variable->type->is(Type::Kind::span);
      structs_.line(fmt::format("{}{}{} {};", is_pointer && !variable->is_written ? "const " : "", type,
                                is_pointer ? "*" : "", names_.give(variable, variable->name)));
    }
    if (!function.result->is_void()) structs_.line(names_.type(function.result) + " returned;");
    structs_.close(fmt::format(" {};", names_.of(&function, "frame")));
  }

  void open_member(const std::string& name_and_parameters) {
    structs_.line(fmt::format("void {};", name_and_parameters));
    functions_.blank();
    functions_.open(fmt::format("inline void {}::{}", names_.entity(&entity_), name_and_parameters));
  }

  void write_start() {
    open_member("on_start(sim::Context& ctx, const Parameters& parameters)");
    for (const Variable* parameter : entity_.parameters)
      functions_.line(fmt::format("{0} = parameters.{0};", names_.of(parameter)));
    functions_.line("resume(ctx, 0);");
    functions_.close();
  }

  void write_housekeeping() {
    if (!entity_.finalizers.empty()) {
      open_member("finalize(sim::Context& ctx)");
      for (const Function* section : entity_.finalizers) functions_.line(names_.of(section) + "(ctx);");
      functions_.close();
    }
    if (plan_.buffers.empty()) return;
    open_member("clear_buffers(sim::Context& ctx)");
    for (const Record* message : plan_.buffers) functions_.line(names_.of(message, "buffer") + ".clear(ctx);");
    functions_.close();
  }

  const EntityPlan& plan_;
  const Entity& entity_;
  Names& names_;
  Writer& structs_;
  Writer& functions_;
  Names::Scope scope_;
};

}  // namespace

void write_entity(const EntityPlan& plan, int type_id, Names& names, Writer& structs, Writer& functions) {
  EntityWriter(plan, names, structs, functions).write(type_id);
}

void write_field_list(const std::vector<std::string>& fields, bool all_plain, Writer& out) {
  if (!all_plain)
    out.line(fmt::format("void each_field(auto& visit_fields) {{ visit_fields({}); }}", fmt::join(fields, ", ")));
}

}  // namespace simc

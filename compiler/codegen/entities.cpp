#include "compiler/codegen/entities.h"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/analysis/topology.h"
#include "compiler/codegen/arrivals.h"
#include "compiler/codegen/functions.h"
#include "compiler/codegen/outlooks.h"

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
    write_take_parameters();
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
    write_outlooks();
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
    write_field_list(fields, std::ranges::any_of(entity_.parameters, needs_field_list, &Variable::type), structs_);
    structs_.close(";");
    structs_.blank();
  }

  void write_state() {
    if (entity_.body->waits()) structs_.line("int resume_point;");
    if (!plan_.waits.empty() || entity_.has_handlers()) structs_.line("int waiting_at;");
    if (plan_.notes_holds) structs_.line("double hold_ends;");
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

  void open_member(const std::string& name_and_parameters, std::string_view comment = "") {
    structs_.line(fmt::format("void {};", name_and_parameters));
    functions_.blank();
    if (!comment.empty()) functions_.comment(comment);
    functions_.open(fmt::format("inline void {}::{}", names_.entity(&entity_), name_and_parameters));
  }

  void write_take_parameters() {
    open_member("take_parameters(const Parameters& parameters)");
    for (const Variable* parameter : entity_.parameters)
      functions_.line(fmt::format("{0} = parameters.{0};", names_.of(parameter)));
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

  void write_outlooks() {
    if (!plan_.reaches_out) return;
    const Expressions print(names_, *entity_.body);
    open_member("look_ahead(sim::Context& ctx, sim::Outlook& outlook)",
                "What it may yet do to others, and how soon: for the conservative protocols.");
    if (plan_.notes_holds) functions_.line("outlook.silent_until = hold_ends;");
    if (plan_.has_promises && plan_.facts.run_ahead.has_quiet_handlers && !plan_.waits.empty()) {
      functions_.line("outlook.waits_for_message = waiting_at > 0 && core.timer == 0;");
    }
    write_stages(plan_.stages, print, functions_);
    functions_.close();

    open_member("habits(sim::Context& ctx, sim::Outlook& outlook)", "What it will do again and again: for placement.");
    write_prospects(plan_.facts.lookahead.habits(), print, functions_);
    functions_.close();

    if (!plan_.may_be_restored) return;
    open_member(fmt::format("copy_buffers(const {}& arriving)", names_.entity(&entity_)));
    for (const Record* message : plan_.buffers)
      functions_.line(fmt::format("{0} = arriving.{0};", names_.of(message, "buffer")));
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

bool needs_field_list(const Type* type) { return !is_plain(type) || holds_names(type); }

void write_field_list(const std::vector<std::string>& fields, bool is_needed, Writer& out) {
  if (is_needed)
    out.line(fmt::format("void each_field(auto& visit_fields) {{ visit_fields({}); }}", fmt::join(fields, ", ")));
}

}  // namespace simc

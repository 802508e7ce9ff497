#include "compiler/codegen/late_messages.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

namespace simc {
namespace {

using Wait = EntityPlan::Wait;

// Each gives the test for one condition of a wait, by the number of its branch.
using Test = std::function<std::string(const Condition& condition, std::size_t branch, const std::string& late)>;

class LateMessageWriter {
 public:
  LateMessageWriter(const EntityPlan& plan, const Names& names, Writer& structs, Writer& functions)
      : plan_(plan), shortcuts_(plan.facts.shortcuts), names_(names), structs_(structs), out_(functions) {}

  void write() {
    write_tables();
    if (shortcuts_.bufferable.empty()) return;
    write_would_take();
    write_would_prefer();
    open("void", "buffer_late(sim::Context& ctx, const sim::Event& late)", "");
    for (const Record* message : shortcuts_.bufferable) {
      out_.line(fmt::format("if (late.type == {0}::type_id) {1}.append(ctx, late.as<{0}>());", names_.record(message),
                            names_.of(message, "buffer")));
    }
    out_.close();
  }

 private:
  void write_tables() {
    constexpr int bits = 64;
    std::vector<std::string> dead;
    if (!plan_.entity.has_handlers()) dead.emplace_back("1UL << sim::not_waiting");
    for (const Wait& wait : plan_.waits) {
      const int number = plan_.number_of(*wait.stmt);
      if (is_dead_state(plan_.entity, *wait.stmt) && number < bits) dead.push_back(fmt::format("1UL << {}", number));
    }
    if (!dead.empty())
      structs_.line(fmt::format("static constexpr unsigned long dead_states = {};", fmt::join(dead, " | ")));
    std::vector<std::string> probes;
    for (const Record* message : shortcuts_.probes) probes.push_back(names_.record(message) + "::type_id");
    if (!probes.empty())
      structs_.line(fmt::format("static constexpr sim::TypeId probes[] = {{{}}};", fmt::join(probes, ", ")));
  }

  void write_would_take() {
    open("bool", "would_take(sim::Context& ctx, const sim::Event& late, int wait, bool has_state)",
         "Whether a late message may have ended a wait that blocked: for the optimistic protocols.");
    if (plan_.entity.has_handlers()) out_.line("if (wait == sim::body_returned) return true;");
    for (const Wait& wait : plan_.waits) {
      if (!wait.is_stable) out_.line(fmt::format("if (wait == {}) return true;", plan_.number_of(*wait.stmt)));
    }
    write_tests("wait", [&](const Condition& condition, std::size_t, const std::string& late) -> std::string {
      if (condition.guard == nullptr) return "true";
      return fmt::format("!has_state || {}(ctx, {})", names_.of(&condition), late);
    });
  }

  void write_would_prefer() {
    open("bool", "would_prefer(const sim::Event& late, const sim::Taking& taking)",
         "Whether a wait that went straight on may have taken a late message instead.", "static ");
    write_tests("taking.wait", [&](const Condition& condition, std::size_t branch, const std::string& late) {
      const Ranker& ranker = condition.ranker;
      if (condition.guard_effects.has(Effect::fails)) return std::string("true");
      if (ranker.field == nullptr) return std::string("!taking.came_first");
      return fmt::format(
          "(taking.branch == {0} ? taking.is_outranked_by<{1}, &{1}::{2}, {3}>({4}) : !taking.came_first)", branch,
          names_.record(condition.message), names_.of(ranker.field), ranker.largest, late);
    });
  }

  void open(const char* result, const char* name_and_parameters, std::string_view comment, const char* storage = "") {
    structs_.line(fmt::format("{}{} {};", storage, result, name_and_parameters));
    out_.blank();
    if (!comment.empty()) out_.comment(comment);
    out_.open(fmt::format("inline {} {}::{}", result, names_.entity(&plan_.entity), name_and_parameters));
  }

  // Ends the function.
  void write_tests(const char* wait_number, const Test& test) {
    for (const Record* message : shortcuts_.bufferable) {
      out_.open(fmt::format("if (late.type == {}::type_id)", names_.record(message)));
      for (const Wait& wait : plan_.waits) {
        const std::string any = any_condition(*wait.stmt, message, test);
        if (!any.empty())
          out_.line(fmt::format("if ({} == {}) return {};", wait_number, plan_.number_of(*wait.stmt), any));
      }
      out_.line("return false;");
      out_.close();
    }
    out_.line("return true;");
    out_.close();
  }

  // Whether a message would have completed an 'and' depends on all that was buffered, so it is taken to.
  std::string any_condition(const Stmt& wait, const Record* message, const Test& test) const {
    const std::string late = fmt::format("late.as<{}>()", names_.record(message));
    std::vector<std::string> tests;
    for (std::size_t index = 0; index < wait.branches.size(); ++index) {
      const std::vector<Condition>& conditions = wait.branches[index].conditions;
      if (std::ranges::count(conditions, message, &Condition::message) == 0) continue;
      tests.push_back(conditions.size() > 1 ? "true" : test(conditions[0], index + 1, late));
    }
    return std::ranges::count(tests, "true") != 0 ? "true" : fmt::format("{}", fmt::join(tests, " || "));
  }

  const EntityPlan& plan_;
  const Shortcuts& shortcuts_;
  const Names& names_;
  Writer& structs_;
  Writer& out_;
};

}  // namespace

void write_late_messages(const EntityPlan& plan, const Names& names, Writer& structs, Writer& functions) {
  LateMessageWriter(plan, names, structs, functions).write();
}

}  // namespace simc

#include "compiler/codegen/source_tables.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "compiler/analysis/guard_shape.h"
#include "compiler/codegen/expressions.h"

namespace simc {
namespace {

// A library file goes by the name that includes it.
std::string short_place(const Location& location) {
  const std::string& path = location.file->name();
  const std::size_t start = location.is_in_library() ? path.rfind("sim/") : 0;
  return fmt::format("{}:{}", path.substr(start == std::string::npos ? 0 : start), location.line());
}

}  // namespace

void SourceTables::add_entity(const EntityPlan& plan) {
  for (const EntityPlan::Wait& wait : plan.waits) add_wait(plan, wait);
  for (const Record* message : plan.buffers) {
    buffers_.push_back(fmt::format("{0}::type_id, {1}::type_id, __builtin_offsetof({0}, {2})",
                                   names_.entity(&plan.entity), names_.record(message), names_.of(message, "buffer")));
  }
}

void SourceTables::add_wait(const EntityPlan& plan, const EntityPlan::Wait& wait) {
  const Expressions print(names_, *wait.function);
  for (std::size_t index = 0; index < wait.stmt->branches.size(); ++index) {
    const std::vector<Condition>& conditions = wait.stmt->branches[index].conditions;
    for (const Condition& condition : conditions) {
      if (condition.message == plan.endsim) continue;
      const bool is_searched = std::ranges::any_of(
          conditions, [](const Condition& part) { return part.guard != nullptr && looks_at_candidate(part); });
      conditions_.push_back(
          fmt::format("{}, {}, {}::type_id{}", waits_.size(), index + 1, names_.record(condition.message),
                      is_searched ? ", true, " + print.ranker(condition.message, condition.ranker) : ""));
    }
  }
  waits_.push_back(fmt::format("{}::type_id, {}, {}", names_.entity(&plan.entity),
                               string_literal(short_place(wait.stmt->location)), wait.is_stable));
}

void SourceTables::add_links(const Program& program, const Report& report) {
  std::map<std::string, std::string> type_ids;
  for (const Entity* entity : program.entities) type_ids[entity->name] = names_.entity(entity) + "::type_id";
  for (const Report::Route& route : report.routes) {
    if (route.is_timer) continue;
    const Report::Send& send = route.send;
    links_.push_back(fmt::format("{}, {}, {}, {}, {}, {}, {}", type_ids.at(route.from), type_ids.at(route.to),
                                 string_literal(send.what), string_literal(short_place(send.location)),
                                 string_literal(send.formula), number_literal({.real = send.lookahead}, types::float64),
                                 send.recurs));
  }
}

std::string SourceTables::write(Writer& out) const {
  std::vector<std::string> members;
  const auto table = [&](const char* type, const char* member, const std::vector<std::string>& rows) {
    if (rows.empty()) return;
    out.open(fmt::format("constexpr sim::SourceTables::{} source_{}[] =", type, member));
    for (const std::string& row : rows) out.line(fmt::format("{{{}}},", row));
    out.close(";");
    members.push_back(fmt::format(".{0} = source_{0}", member));
  };
  table("Wait", "waits", waits_);
  table("Condition", "conditions", conditions_);
  table("Buffer", "buffers", buffers_);
  table("Link", "links", links_);
  return fmt::format("{{{}}}", fmt::join(members, ", "));
}

}  // namespace simc

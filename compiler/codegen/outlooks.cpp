#include "compiler/codegen/outlooks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "compiler/semantics/effects.h"

namespace simc {
namespace {

bool may_fail(const Expr* expr) { return effects_of(expr).has(Effect::fails); }

std::string range(const Bound& bound, const Expressions& print) {
  std::vector<std::string> parts;
  switch (bound.kind) {
    case Bound::Kind::unknown:
      return "sim::any_value";
    case Bound::Kind::interval:
      return fmt::format("sim::Range{{{}, {}}}", number_literal({0, bound.low}, types::float64),
                         number_literal({0, bound.high}, types::float64));
    case Bound::Kind::formula:
      for (const Bound& part : bound.parts) parts.push_back(range(part, print));
      return fmt::format("sim::{}({})", bound.operation, fmt::join(parts, ", "));
    default:
      const std::string code =
          fmt::format("sim::{}({})", bound.kind == Bound::Kind::exact ? "exactly" : "any_element", print(*bound.expr));
      return may_fail(bound.expr) ? fmt::format("sim::attempt([&] {{ return {}; }})", code) : code;
  }
}

std::vector<std::string> statements(const Prospect& prospect, const Expressions& print) {
  if (prospect.action.operation->stays_in_region)
    return {prospect.action.kind == Action::Kind::create ? "outlook.create_in_region();" : "outlook.send_in_region();"};
  const std::string times = range(prospect.lead, print) + ", " + range(prospect.delay, print);
  if (prospect.receivers.anyone) {
    const Action::Kind kind = prospect.action.kind;
    const char* name = kind == Action::Kind::create  ? "create"
                       : kind == Action::Kind::limit ? "limit"
                       : kind == Action::Kind::stop  ? "stop"
                                                     : "send";
    return {fmt::format("outlook.add(sim::Outlook::Kind::{}, {});", name, times)};
  }
  std::vector<std::string> lines;
  const auto add = [&](const char* function, const Expr* to) {
    const std::string call = fmt::format("outlook.{}({}, {});", function, print(*to), times);
    lines.push_back(may_fail(to) ? fmt::format("sim::attempt([&] {{ {} }});", call) : call);
  };
  for (const Expr* to : prospect.receivers.named) add("send", to);
  for (const Expr* to : prospect.receivers.containers) add("send_to_each", to);
  return lines;
}

// Each statement once, with the line that first gave it.
std::vector<std::string> lines_of(const std::vector<Prospect>& prospects, const Expressions& print) {
  std::set<std::string> seen;
  std::vector<std::string> lines;
  for (const Prospect& prospect : prospects) {
    for (const std::string& statement : statements(prospect, print)) {
      if (seen.insert(statement).second)
        lines.push_back(fmt::format("{}  // line {}", statement, prospect.action.operation->location.line()));
    }
  }
  return lines;
}

}  // namespace

void write_prospects(const std::vector<Prospect>& prospects, const Expressions& print, Writer& out) {
  for (const std::string& line : lines_of(prospects, print)) out.line(line);
}

void write_crossings(const std::vector<Crossing>& crossings, const Expressions& print, Writer& out) {
  std::set<std::string> seen;
  for (const auto& [prospect, conditions] : crossings) {
    std::vector<std::string> tests;
    tests.reserve(conditions.size());
    for (const Expr* condition : conditions) tests.push_back(print.test(*condition));
    std::string line = lines_of({prospect}, print)[0];
    if (!tests.empty()) line.insert(0, fmt::format("if ({}) ", fmt::join(tests, ") if (")));
    if (seen.insert(line).second) out.line(line);
  }
}

void write_stages(const std::vector<Stage>& stages, const Expressions& print, Writer& out) {
  std::vector<std::pair<std::vector<std::string>, std::vector<std::string>>> groups;  // tests, lines
  for (const Stage& stage : stages) {
    std::vector<std::string> lines = lines_of(stage.prospects, print);
    if (stage.resume_point == Stage::returned) {
      out.open("if (waiting_at == sim::body_returned)");
      for (const std::string& line : lines) out.line(line);
      out.line("return;");
      out.close();
      continue;
    }
    auto group = std::ranges::find_if(groups, [&](const auto& other) { return other.second == lines; });
    if (group == groups.end()) group = groups.emplace(groups.end(), std::vector<std::string>(), std::move(lines));
    group->first.push_back(fmt::format("resume_point == {}", stage.resume_point));
  }
  for (const auto& [tests, lines] : groups) {
    if (lines.empty()) continue;
    if (groups.size() > 1) out.open(fmt::format("if ({})", fmt::join(tests, " || ")));
    for (const std::string& line : lines) out.line(line);
    if (groups.size() > 1) out.close();
  }
}

}  // namespace simc

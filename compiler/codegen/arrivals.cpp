#include "compiler/codegen/arrivals.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "compiler/analysis/guard_shape.h"
#include "compiler/codegen/functions.h"

namespace simc {
namespace {

bool joins(const Stmt& wait, const Record* message) {
  return std::ranges::any_of(wait.branches, [&](const Branch& branch) {
    return branch.conditions.size() > 1 && std::ranges::count(branch.conditions, message, &Condition::message) != 0;
  });
}

}  // namespace

ArrivalWriter::ArrivalWriter(Writer& out, Names& names, const EntityPlan& plan)
    : out_(out), names_(names), plan_(plan) {
  const auto fixed = [](const std::string& text) { return [text] { return text; }; };
  const bool has_posthandlers = !plan.entity.posthandlers.empty();
  const std::string newest = has_posthandlers ? ", const sim::BufferLink* newest = nullptr" : "";
  for (const Wait& wait : plan.waits) {
    add_guards(wait);
    members_.push_back({"int", names.give(wait.stmt, fmt::format("select_{}", plan.number_of(*wait.stmt)), "select"),
                        fixed(newest), [this, &wait] { select(wait); },
                        fmt::format("Takes the messages of the branch that is to run, if any, for the wait on line {}.",
                                    wait.stmt->location.line())});
  }
  if (!plan.waits.empty())
    members_.push_back({"bool", "test_wait", fixed(newest), [this] { test_wait(); }, "Returns whether a branch ran."});
  for (const Record* message : plan.entity.received) {
    const bool is_changed = std::ranges::any_of(plan.functions, [&](const Function* function) {
      return function->is(Function::Kind::handler) && function->parameters[0]->type == message->type &&
             function->parameters[0]->is_written;
    });
    const std::string type = is_changed ? names.record(message) : "const " + names.record(message) + "&";
    members_.push_back({"void", names.give(message, "receive_" + message->name, "receive"),
                        fixed(", " + type + " arriving"), [this, message] { receive(message); }, ""});
  }
  members_.push_back({"void", "on_message", fixed(", const sim::Event& arriving"), [this] { on_message(); }, ""});
  if (!plan.entity.takes_endsim) return;
  members_.push_back({"void", "end_simulation", fixed(""),
                      [this] {
                        for (const Wait& wait : plan_.waits) take_directly(wait, plan_.endsim, "");
                      },
                      ""});
}

void ArrivalWriter::add_guards(const Wait& wait) {
  for (const Branch& branch : wait.stmt->branches) {
    for (const Condition& condition : branch.conditions) {
      if (condition.guard == nullptr) continue;
      const auto candidates = [this, &branch, &condition] {
        std::string text;
        for (const Condition* left = branch.conditions.data(); left <= &condition && left->message != plan_.endsim;
             ++left) {
          text += fmt::format(", const {}& {}", names_.record(left->message),
                              names_.give(left->candidate, "candidate_" + left->candidate->name));
        }
        return text;
      };
      members_.push_back(
          {"bool",
           names_.give(&condition, fmt::format("guard_{}_{}", plan_.number_of(*wait.stmt), condition.message->name)),
           candidates, [this, &wait, &branch, &condition] { guard(wait, branch, condition); }, ""});
      if (shape_of(condition).test == GuardShape::Test::none) continue;
      members_.push_back({"int", names_.give(&condition, names_.of(&condition) + "_steer", "steer"), candidates,
                          [this, &wait, &condition] { steer(wait, condition); },
                          "Leads the search of a long buffer to the messages that the guard may accept."});
    }
  }
}

void ArrivalWriter::declare(Writer& structs) {
  for (const Member& member : members_) {
    const Names::Scope scope(names_);
    structs.line(fmt::format("{} {}(sim::Context& ctx{});", member.result, member.name, member.parameters()));
  }
}

void ArrivalWriter::define() {
  for (const Member& member : members_) {
    const Names::Scope scope(names_);
    const std::string parameters = member.parameters();
    out_.blank();
    if (!member.comment.empty()) out_.comment(member.comment);
    // Each message then pays only for the registers that it needs itself.
    const bool stays_apart = member.name.starts_with("receive_") && plan_.entity.received.size() > 1;
    out_.open(fmt::format("{} {} {}::{}(sim::Context& ctx{})", stays_apart ? "[[gnu::noinline]]" : "inline",
                          member.result, names_.entity(&plan_.entity), member.name,
                          parameters.substr(0, parameters.find(" = "))));
    member.body();
    out_.close();
  }
}

void ArrivalWriter::guard(const Wait& wait, const Branch& branch, const Condition& condition) {
  const Writer::ModelCode model_code(out_);
  DebugNames debug(out_, names_, *wait.function);
  if (condition.message != plan_.endsim) debug.open(true, {branch.conditions.data(), &condition + 1});
  FunctionWriter(out_, names_, *wait.function, &plan_).statements(*condition.guard_steps);
  out_.mark(condition.guard->location);
  out_.line(fmt::format("return {};", Expressions(names_, *wait.function)(*condition.guard)));
  if (condition.message != plan_.endsim) debug.close();
}

void ArrivalWriter::steer(const Wait& wait, const Condition& condition) {
  const Expressions print(names_, *wait.function);
  const GuardShape shape = shape_of(condition);
  const Expr& field = *shape.comparison->operands[shape.field_side];
  const Expr& wanted = *shape.comparison->operands[1 - shape.field_side];
  out_.mark(shape.comparison->location);
  out_.line(shape.test == GuardShape::Test::equals
                ? fmt::format("return sim::compare<{}>({}, {});", names_.type(field.type), print(field), print(wanted))
                : fmt::format("return {} ? 0 : 1;", print(*shape.comparison)));
}

std::string ArrivalWriter::search_plan(const Wait& wait, const Condition& condition, bool is_alone) {
  const Expressions print(names_, *wait.function);
  const GuardShape shape = shape_of(condition);
  std::vector<std::string> parts;
  if (condition.ranker.field != nullptr)
    parts.push_back(".ranker = " + print.ranker(condition.message, condition.ranker));
  if (shape.field != nullptr) {
    parts.push_back((shape.test == GuardShape::Test::equals ? ".key = " : ".bound = ") +
                    print.ranker(condition.message, {shape.field, shape.test == GuardShape::Test::is_above}));
  }
  if (shape.is_fixed && is_alone) parts.push_back(fmt::format(".fixed_guard = {}", ++fixed_guards_));
  if (condition.guard_effects.has(Effect::fails)) parts.emplace_back(".may_fail = true");
  return fmt::format("{{{}}}", fmt::join(parts, ", "));
}

// The last argument of a search, if it has one. 'left' has the candidates before it in a join, each with a comma.
std::string ArrivalWriter::steering(const Condition& condition, const std::string& left) const {
  if (shape_of(condition).test == GuardShape::Test::none) return "";
  return fmt::format(", [&](const auto& arriving) {{ return {}(ctx, {}arriving); }}", names_.of(&condition, "steer"),
                     left);
}

std::string ArrivalWriter::search_alone(const Wait& wait, const Condition& condition, std::size_t number) {
  const Expressions print(names_, *wait.function);
  const std::string& buffer = names_.of(condition.message, "buffer");
  const std::string offer = fmt::format("chosen.consider({}, {}.find(", number, buffer);
  const std::string any = offer + print.ranker(condition.message, condition.ranker) + "))";
  if (condition.guard == nullptr) return any;
  if (!looks_at_candidate(condition))
    return fmt::format("if (!{0}.empty() && {1}(ctx, {0}.first()->message)) {2}", buffer, names_.of(&condition), any);
  std::string tests = fmt::format("!{}.empty()", buffer);
  for (const Expr* precondition : shape_of(condition).preconditions)
    tests += fmt::format(" && ({})", print(*precondition));
  return fmt::format("if ({}) {}{}, [&](const auto& arriving) {{ return {}(ctx, arriving); }}{}))", tests, offer,
                     search_plan(wait, condition, true), names_.of(&condition), steering(condition, ""));
}

void ArrivalWriter::take(const Wait& wait, const Condition& condition, const std::string& message) {
  if (condition.destination == nullptr) return;
  out_.line(fmt::format("{} = {};", Expressions(names_, *wait.function).written(*condition.destination), message));
}

void ArrivalWriter::trace(const Condition& condition, const std::string& message) {
  const Function* tracer = plan_.entity.tracer;
  if (tracer == nullptr || condition.message == plan_.endsim) return;
  out_.mark(condition.location);
  out_.line(fmt::format(R"(if (ctx.traces(trace_setting, 1)) {}(ctx, sim::described("takes {}", {}){});)",
                        names_.of(tracer), condition.message->name, message,
                        takes_site(*tracer) ? ", " + site(condition.location) : ""));
}

// A trace's condition sees all the messages of an 'and' in place.
void ArrivalWriter::take_from_buffers(const Wait& wait, const Branch& branch, std::size_t number) {
  const Names::Scope scope(names_);
  const bool is_traced = plan_.entity.tracer != nullptr;
  for (std::size_t index = 0; index < branch.conditions.size(); ++index) {
    const Condition& condition = branch.conditions[index];
    const std::string taking =
        fmt::format("{}.take(ctx, chosen[{}], /* wait */ {}, /* branch */ {})", names_.of(condition.message, "buffer"),
                    index, plan_.number_of(*wait.stmt), number);
    if (is_traced) {
      out_.line(fmt::format("const auto {} = {};", names_.give(&condition, "taken", "taken"), taking));
    } else if (condition.destination == nullptr) {
      out_.line(taking + ";");
    }
    take(wait, condition, is_traced ? names_.of(&condition, "taken") : taking);
  }
  if (!is_traced) return;
  for (const Condition& condition : branch.conditions) trace(condition, names_.of(&condition, "taken"));
}

// An expression that offers the branch's messages to 'chosen', if it has a full set.
std::string ArrivalWriter::search(const Wait& wait, const Branch& branch, std::size_t number) {
  const std::vector<Condition>& conditions = branch.conditions;
  if (conditions.size() == 1) return search_alone(wait, conditions[0], number);

  const auto buffer = [&](const Condition& condition) { return names_.of(condition.message, "buffer"); };
  const Names::Scope scope(names_);
  std::vector<std::string> all_present;
  std::vector<std::string> items;
  std::string text;
  std::string endings;
  std::string left_messages;
  for (const Condition& condition : conditions) {
    all_present.push_back(fmt::format("!{}.empty()", buffer(condition)));
    items.push_back(names_.give(&condition, "item", "item"));
    text += fmt::format("{}.search({}, [&](auto* {}) {{ return ", buffer(condition),
                        search_plan(wait, condition, false), items.back());
    endings.insert(0, fmt::format("; }}{}) != nullptr", steering(condition, left_messages)));
    left_messages += items.back() + "->message, ";
    for (std::size_t left = 0; left + 1 < items.size(); ++left) {
      if (conditions[left].message == condition.message) text += fmt::format("{} != {} && ", items.back(), items[left]);
    }
    if (condition.guard != nullptr)
      text += fmt::format("{}(ctx, {}->message) && ", names_.of(&condition), fmt::join(items, "->message, "));
  }
  text += fmt::format("chosen.consider({}, {})", number, fmt::join(items, ", "));
  return fmt::format("if ({}) {}{})", fmt::join(all_present, " && "), text, endings.substr(0, endings.rfind(')')));
}

void ArrivalWriter::select(const Wait& wait) {
  std::map<std::size_t, const Branch*> branches;
  std::size_t most_messages = 1;
  for (std::size_t index = 0; index < wait.stmt->branches.size(); ++index) {
    const Branch& branch = wait.stmt->branches[index];
    if (!branch.conditions.empty() && branch.conditions[0].message != plan_.endsim) branches[index + 1] = &branch;
    most_messages = std::max(most_messages, branch.conditions.size());
  }
  if (branches.empty()) return out_.line("return 0;");

  out_.mark(wait.stmt->location);
  out_.line(fmt::format("sim::Choice<{}> chosen;", most_messages));
  for (const auto& [number, branch] : branches) out_.line(search(wait, *branch, number) + ";");
  if (!plan_.entity.posthandlers.empty()) out_.line("if (newest != nullptr && !chosen.takes(newest)) return 0;");
  for (const auto& [number, branch] : branches) {
    out_.open(fmt::format("if (chosen.branch() == {})", number));
    take_from_buffers(wait, *branch, number);
    out_.close();
  }
  out_.line("return chosen.branch();");
}

void ArrivalWriter::test_wait() {
  out_.line("int branch = 0;");
  for (const Wait& wait : plan_.waits) {
    out_.line(fmt::format("if (waiting_at == {}) branch = {}(ctx{});", plan_.number_of(*wait.stmt),
                          names_.of(wait.stmt, "select"), plan_.entity.posthandlers.empty() ? "" : ", newest"));
  }
  out_.line("if (branch != 0) resume(ctx, branch);");
  out_.line("return branch != 0;");
}

void ArrivalWriter::on_message() {
  out_.open("switch (arriving.type)");
  for (const Record* message : plan_.entity.received) {
    out_.line(fmt::format("case {0}::type_id: return {1}(ctx, arriving.as<{0}>());", names_.record(message),
                          names_.of(message, "receive")));
  }
  out_.line("default: ctx.refuse(arriving);");
  out_.close();
}

// The message goes to the branch without passing through the buffer.
void ArrivalWriter::take_directly(const Wait& wait, const Record* message, const std::string& arriving) {
  for (std::size_t index = 0; index < wait.stmt->branches.size(); ++index) {
    const std::vector<Condition>& conditions = wait.stmt->branches[index].conditions;
    if (conditions.empty() || conditions[0].message != message) continue;
    const Condition& condition = conditions[0];
    const std::string guard = condition.guard != nullptr ? fmt::format(" && {}(ctx{}{})", names_.of(&condition),
                                                                       arriving.empty() ? "" : ", ", arriving)
                                                         : "";
    out_.mark(condition.location);
    out_.open(fmt::format("if (waiting_at == {}{})", plan_.number_of(*wait.stmt), guard));
    take(wait, condition, arriving);
    trace(condition, arriving);
    out_.line(fmt::format("return resume(ctx, {});", index + 1));
    out_.close();
  }
}

std::string ArrivalWriter::handler_calls(const std::vector<Handler>& handlers, const Record* message) const {
  std::vector<std::string> calls;
  for (const Handler& handler : handlers) {
    if (handler.message == message) calls.push_back(names_.of(handler.function) + "(ctx, arriving)");
  }
  return fmt::format("{}", fmt::join(calls, " || "));
}

std::string ArrivalWriter::waiting_at_any(const std::function<bool(const Wait&)>& wanted) const {
  std::vector<std::string> tests;
  for (const Wait& wait : plan_.waits) {
    if (wanted(wait)) tests.push_back(fmt::format("waiting_at == {}", plan_.number_of(*wait.stmt)));
  }
  return fmt::format("{}", fmt::join(tests, " || "));
}

// The steps of an arrival: prehandlers, the wait, posthandlers, the buffer, and the wait again.
void ArrivalWriter::receive(const Record* message) {
  const auto needs_buffer = [&](const Wait& wait) { return !wait.is_stable || joins(*wait.stmt, message); };
  const std::string unstable = waiting_at_any([](const Wait& wait) { return !wait.is_stable; });
  const std::string tested_in_buffer = waiting_at_any(needs_buffer);
  const auto run_handlers = [&](const std::string& calls) {
    if (calls.empty()) return;
    out_.open(fmt::format("if ({})", calls));
    if (!unstable.empty()) out_.line(fmt::format("if (!core.ended && ({})) test_wait(ctx);", unstable));
    out_.line("return;");
    out_.close();
  };

  run_handlers(handler_calls(plan_.entity.prehandlers, message));
  const std::string posthandlers = handler_calls(plan_.entity.posthandlers, message);
  if (!plan_.entity.body->waits()) {
    run_handlers(posthandlers);
    return out_.line("ctx.drop();");
  }
  for (const Wait& wait : plan_.waits) {
    if (!needs_buffer(wait)) take_directly(wait, message, "arriving");
  }
  const std::string& buffer = names_.of(message, "buffer");
  if (!posthandlers.empty() && !tested_in_buffer.empty()) {
    out_.open(fmt::format("if ({})", tested_in_buffer));
    out_.line(fmt::format("auto* newest = {}.append(ctx, arriving);", buffer));
    out_.line("if (test_wait(ctx, newest)) return;");
    out_.line(fmt::format("{}.take(ctx, newest);", buffer));
    out_.close();
  }
  run_handlers(posthandlers);
  if (plan_.entity.has_handlers()) out_.line("if (waiting_at == sim::body_returned) return ctx.drop();");
  out_.line(fmt::format("{}.append(ctx, arriving);", buffer));
  if (!tested_in_buffer.empty()) out_.line(fmt::format("if ({}) test_wait(ctx);", tested_in_buffer));
}

}  // namespace simc

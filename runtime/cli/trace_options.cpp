#include "runtime/cli/trace_options.h"

#include <algorithm>

#include "runtime/model/text.h"
#include "runtime/settings/parameters.h"
#include "support/instance_names.h"

namespace sim {
namespace {

[[noreturn]] void refuse_name(const std::string& problem, const std::string& typed,
                              const std::vector<std::string>& names) {
  std::string list;
  for (const std::string& name : names) list.append(list.empty() ? "" : ", ").append(name);
  throw UsageError(problem + " '" + typed + "'" + suggestion(names, typed) + "; choose from " + list);
}

std::vector<std::string> names_in(const std::string& list) {
  std::vector<std::string> names;
  for (const std::string& part : split(list, ',')) {
    if (!names.empty() && is_unfinished_name(names.back())) {
      names.back() += ',' + part;
    } else {
      names.push_back(part);
    }
  }
  return names;
}

// 'store' stands for 'store<int>' and every other instance.
bool stands_for(const std::string& typed, const std::string& name) {
  return is_same_name(typed, name) || name.starts_with(typed + '<');
}

// With the types that extend it.
std::vector<TypeId> entity_types_named(const std::string& name, const Model& model) {
  std::vector<TypeId> types;
  std::vector<std::string> names;
  for (long index = 0; index < model.entities.size(); ++index) {
    const EntityType* type = &model.entities[index];
    names.emplace_back(type->state.name);
    while (!stands_for(name, type->state.name) && type->base != 0)
      type = &model.entities[type->base - first_entity_type];
    if (stands_for(name, type->state.name)) types.push_back(static_cast<TypeId>(first_entity_type + index));
  }
  if (types.empty()) refuse_name("--trace-entity: the model has no entity type", name, names);
  return types;
}

bool is_entity_number(const std::string& number) {
  if (number.starts_with("#x"))
    return number.size() == 10 && number.find_first_not_of("0123456789abcdef", 2) == std::string::npos;
  return number.size() > 1 && number[1] != '0' && number.find_first_not_of("0123456789", 1) == std::string::npos;
}

void read_traced_entities(const std::string& text, const Model& model, TraceOptions& options) {
  for (const std::string& item : names_in(text)) {
    const std::size_t mark = std::min(item.find('#'), item.size());
    TraceOptions::Entities& wanted = options.entities.emplace_back();
    wanted.number = item.substr(mark);
    if (mark != 0 || item.empty()) wanted.types = entity_types_named(item.substr(0, mark), model);
    if (!wanted.number.empty() && !is_entity_number(wanted.number))
      throw UsageError("--trace-entity takes names as a trace has them, such as server#3, not '" + item + "'");
  }
}

// A message type may be called "start" too.
void read_traced_types(const std::string& text, const Model& model, TraceOptions& options) {
  for (const std::string& item : names_in(text)) {
    const std::size_t before = options.events.size();
    std::vector<std::string> names{"start", "timeout"};
    if (item == "timeout") options.events.push_back(timeout_type);
    TypeId type = first_entity_type;
    for (long left = model.entities.size(); left > 0; --left, ++type) {
      if (item == "start") options.events.push_back(type);
    }
    for (const ValueType& message : model.messages) {
      if (stands_for(item, names.emplace_back(message.name))) options.events.push_back(type);
      ++type;
    }
    if (options.events.size() == before) refuse_name("--trace-type: the model has no message type", item, names);
  }
}

void read_traced_times(const std::string& text, const Model& /*model*/, TraceOptions& options) {
  const Interval times = read_times("--trace-time", text);
  options.from = times.from;
  options.to = times.to;
}

void read_followed(const std::string& text, const Model& /*model*/, TraceOptions& options) {
  if (text.empty()) throw UsageError("--trace-follow takes some words from a line of the trace");
  options.followed = text;
}

void read_depth(const std::string& text, const Model& /*model*/, TraceOptions& options) {
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), options.depth);
  if (problem != std::errc{} || end != text.data() + text.size() || options.depth < 0)
    throw UsageError("--trace-depth takes a whole number, not '" + text + "'");
}

void read_level(const std::string& text, const Model& /*model*/, TraceOptions& options) {
  if (text != "0" && text != "1" && text != "2") throw UsageError("--trace-level takes 0, 1 or 2, not '" + text + "'");
  options.level = text[0] - '0';
}

void read_unit(const std::string& text, const Model& /*model*/, TraceOptions& options) {
  options.nanoseconds_in_unit = 1;
  for (const char* unit : {"ns", "us", "ms", "s"}) {
    if (text == unit) return;
    options.nanoseconds_in_unit *= 1000;
  }
  throw UsageError("--trace-unit takes ns, us, ms or s, not '" + text + "'");
}

constexpr auto all_trace_options = std::to_array<TraceOption>({
    {"--trace-entity", "NAME,...", "Trace only these entities, such as server#3, or types of entity",
     read_traced_entities},
    {"--trace-type", "NAME,...", "Trace only these types of message, 'start' or 'timeout'", read_traced_types},
    {"--trace-time", "FROM:TO", "Trace only these times; either end may be left out", read_traced_times},
    {"--trace-follow", "WORDS", "Trace only the first event whose line has these words, and all that it causes",
     read_followed},
    {"--trace-depth", "N", "Follow at most this many causes", read_depth},
    {"--trace-level", "0|1|2", "The highest level that the model's 'trace' statements get (default: 2)", read_level},
    {"--trace-unit", "ns|us|ms|s", "What one unit of the clock is in a .json trace (default: s)", read_unit},
});

}  // namespace

std::span<const TraceOption> trace_options() { return all_trace_options; }

Interval read_times(const std::string& option, const std::string& text) {
  const std::vector<std::string> ends = split(text, ':');
  const double from = ends.front().empty() ? 0 : parse_number(model_string(ends.front()));
  const double to = ends.back().empty() ? infinity : parse_number(model_string(ends.back()));
  if (text.empty() || ends.size() > 2 || !(0 <= from && from <= to))
    throw UsageError(option + " takes FROM:TO, FROM:, :TO or one time, with 0 <= FROM <= TO, not '" + text + "'");
  return {from, to};
}

void settle_what_is_seen(const Model& model, RunOptions& options) {
  TraceOptions& trace = options.trace;
  trace.is_json = has_extension(options.trace_file, ".json");
  if (trace.depth != TraceOptions().depth && trace.followed.empty())
    throw UsageError("--trace-depth needs --trace-follow");
  if (options.only_surveys && (options.profiles || !options.report_file.empty()))
    throw UsageError("--survey only runs set-up, so it does not go with --profile or --report");

  // These two leave later events as they ran, with a buffer or a state that a sequential run never had.
  if (options.profiles || !trace.followed.empty()) options.disabled.insert(Optimization::late_messages);
  const bool sees_statements = model.has_trace_statements && !options.trace_file.empty() && trace.level > 0;
  const bool sees_levels = model.has_levels && (!options.report_file.empty() || options.keeps_records());
  if (options.profiles || sees_statements || sees_levels) options.disabled.insert(Optimization::warp);
}

}  // namespace sim

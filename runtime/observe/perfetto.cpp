#include "runtime/observe/perfetto.h"

#include <algorithm>

#include "runtime/observe/json_text.h"

namespace sim {
namespace {

constexpr TypeId process_of_the_rest = 1;  // no entity type has this number

// A viewer takes a thread that has a process's number for that process's own.
constexpr unsigned first_thread = 1 << 16;

// An event takes no time, but an arrow needs a slice to hold on to, and slices of one thread cannot coincide. So each
// lasts the least time that a viewer can tell from none.
double tick_at(double nanoseconds) { return std::max(1.0, std::ceil(nanoseconds * 0x1p-49)); }
double after(const PerfettoTrace::Slice& slice, int ticks) {
  return slice.nanoseconds + ticks * tick_at(slice.nanoseconds);
}

std::string microseconds(double nanoseconds) { return std::string(view(format("%.3f", nanoseconds / 1000))); }

double nanoseconds_at(double time, const TraceOptions& options) {
  return std::round(std::min(time * options.nanoseconds_in_unit, 1e300));
}

std::string unindented(const std::string& line) { return line.substr(line.find_first_not_of(' ')); }

}  // namespace

PerfettoTrace::PerfettoTrace(const Model& model, const TraceOptions& options)
    : model_(model), options_(options), text_(R"({"displayTimeUnit": "ns", "traceEvents": [)") {}

void PerfettoTrace::add_entry(const char* phase, const std::string& name, const Slice& at, const std::string& more) {
  text_.append(std::exchange(has_entries_, true) ? ",\n" : "\n")
      .append(view(format(R"({"ph": "%s", "name": "%s", "cat": "sim", "pid": %d, "tid": %d, "ts": )",
                          model_string(phase), model_string(name), +at.process, at.thread)))
      .append(microseconds(at.nanoseconds))
      .append(more)
      .append("}");
}

void PerfettoTrace::name_process(TypeId process, const char* name) {
  if (named_processes_.insert(process).second)
    add_entry("M", "process_name", {.process = process}, R"(, "args": {"name": )" + json_text(name) + "}");
}

PerfettoTrace::Slice& PerfettoTrace::latest_of(const SeenEvent& event) {
  const auto [place, is_new] = latest_.try_emplace(event.target.id);
  Slice& latest = place->second;
  if (!is_new) return latest;
  latest = {0, first_thread + static_cast<unsigned>(latest_.size()), std::max(event.entity, process_of_the_rest)};
  name_process(latest.process, event.entity != 0 ? type_name(model_, event.entity) : model_.name);
  add_entry("M", "thread_name", latest,
            R"(, "args": {"name": )" + json_text(entity_name(model_, event.entity, event.target.id)) + "}");
  latest.nanoseconds = -infinity;
  return latest;
}

PerfettoTrace::Slice PerfettoTrace::add(const SeenEvent& event, const Slice& cause, std::optional<long> depth) {
  constexpr int spacing = 4;
  Slice& own = latest_of(event);
  own.nanoseconds = std::max(nanoseconds_at(event.key.time, options_), after(own, spacing));
  if (cause.thread != 0) own.nanoseconds = std::max(own.nanoseconds, after(cause, spacing));
  own.began_hold = event.rest.wait == RestNote::no_wait;

  const bool is_timeout = event.kind == EventKind::timeout;
  if (is_timeout && cause.thread != 0) {
    const Slice start{after(cause, 2), own.thread, own.process};
    add_entry("X", cause.began_hold ? "hold" : "wait", start,
              R"(, "dur": )" + microseconds(after(own, -1) - start.nanoseconds));
  }
  std::string arguments = R"("event": )" + json_text(event.line);
  if (depth) arguments += R"(, "depth": )" + std::to_string(*depth);
  for (std::size_t index = 0; index < event.further_lines.size(); ++index)
    arguments.append(index == 0 ? R"(, "does": [)" : ", ").append(json_text(unindented(event.further_lines[index])));
  if (!event.further_lines.empty()) arguments += ']';
  const std::string name = is_timeout                       ? "timeout"
                           : event.kind == EventKind::start ? "start"
                                                            : type_name(model_, event.payload);
  add_entry("X", name, own,
            R"(, "dur": )" + microseconds(tick_at(own.nanoseconds)) + R"(, "args": {)" + arguments + "}");
  if (!is_timeout && cause.thread != 0) {
    const std::string id = R"(, "id": )" + std::to_string(++arrows_);
    add_entry("s", name, cause, id);
    add_entry("f", name, own, id + R"(, "bp": "e")");
  }
  return own;
}

void PerfettoTrace::add_wrap_up(std::string_view line, double time) {
  name_process(process_of_the_rest, model_.name);
  add_entry("i", "wrap-up", {nanoseconds_at(time, options_), first_thread, process_of_the_rest},
            R"(, "s": "t", "args": {"event": )" + json_text(std::string(line)) + "}");
}

}  // namespace sim

// --trace: a line for each event, and for all that it prints. The lines are output like any other, so those of events
// that are undone never appear.
#include "runtime/core/text.h"
#include "runtime/core/worker.h"

namespace sim {

void Worker::trace(const String& line, Rank owner) {
  hand_in(OutputAction::write_to_file, model_string(simulation_.options().trace_file), line + "\n", owner);
}

void Worker::trace_event(const Event& event, const Entity* entity) {
  if (event.kind == EventKind::timeout && traced_ahead_.erase(event.target.rank) != 0) return;
  if (ahead_) traced_ahead_.insert(event.target.rank);

  Describer line;
  line.describe(event.time);
  line.text += format(" step %d: ", event.step());
  if (entity != nullptr && !entity->core.ended) {
    line.text += model_string(name_of(*entity));
  } else {
    line.describe(event.target);
    line.text += ", which has ended,";
  }
  if (event.kind == EventKind::timeout) return trace(line.text + " times out", event.target.rank);
  const ValueType& payload = payloads_[event.type];
  line.text += event.kind == EventKind::start ? String(" starts with ") : " gets " + model_string(payload.name);
  payload.describe(line, event.payload());
  if (event.sender != 0) {
    line.text += " from ";
    line.describe(Ename{event.sender});
  }
  trace(line.text, event.target.rank);
}

void Worker::trace_output(const String& path, const String& text) {
  Describer line;
  line.text = phase_ == Phase::wrap_up ? "wrap-up: " + model_string(name_of(running_entity())) : " ";
  line.text += path.empty() ? String(" prints ") : " writes to " + path + " ";
  line.describe(text);
  trace(line.text, running_rank());
}

}  // namespace sim

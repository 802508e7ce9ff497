#include "runtime/observe/tracer.h"

#include <climits>
#include <span>

#include "runtime/core/settling.h"

namespace sim {

Tracer::Tracer(Worker& worker, const RunOptions& options)
    : worker_(worker),
      trace_(options.trace),
      trace_file_(options.trace_file),
      waits_(worker.types().model()),
      profiles_(options.profiles),
      follows_(!trace_.followed.empty()),
      takes_notes_(profiles_ || trace_.needs_causes()) {}

bool Tracer::shows_entity(EntityId id, TypeId type) const {
  return trace_.entities.empty() || std::ranges::any_of(trace_.entities, [&](const TraceOptions::Entities& wanted) {
           const bool has_type = wanted.types.empty() || std::ranges::count(wanted.types, type) != 0;
           return wanted.number.empty() ? has_type : (has_type || type == 0) && wanted.number == view(number_of(id));
         });
}

String Tracer::line_for(const Event& event, const Entity* entity) const {
  Describer line;
  line.describe(event.time);
  const Round round(worker_.types().model().settles ? event.step() : 0);
  const unsigned step = event.step() - round.first_step();
  if (round.number() != 0) line.text += format(" round %d", round.number());
  line.text += format(" step %d: ", step);
  if (entity != nullptr) {
    line.text += model_string(worker_.types().name_of(*entity));
  } else {
    line.describe(event.target);
    line.text += ", which has ended,";
  }
  if (event.kind == EventKind::timeout)
    return line.text + (round.number() != 0 && step == 0 ? String(" has settled") : " times out");
  const ValueType& payload = worker_.types().payload(event.type);
  line.text += event.kind == EventKind::start ? String(" starts with ") : " gets " + model_string(payload.name);
  payload.describe(line, event.payload());
  if (event.sender != 0) {
    line.text += " from ";
    line.describe(Ename{event.sender});
  }
  return std::move(line.text);
}

void Tracer::write_line(const String& line, EntityId owner) {
  worker_.output().write(OutputAction::write_to_file, trace_file_, view(line + "\n"), owner);
}

void Tracer::see(const Event& event, const Entity* entity) {
  const EntityId id = event.target.id;
  const auto type = static_cast<TypeId>(entity != nullptr ? entity->core.type : 0);
  is_shown_ = !trace_file_.empty() && shows_time(event.time) && shows_entity(id, type) &&
              (trace_.events.empty() || std::ranges::count(trace_.events, event.type) != 0);
  if (event.kind == EventKind::timeout && seen_ahead_.erase(id) != 0) return;
  if (worker_.context().is_ahead()) seen_ahead_.insert(id);

  const String line = is_shown_ || (follows_ && shows_time(event.time)) ? line_for(event, entity) : String();
  if (is_shown_ && !trace_.needs_causes()) write_line(line, id);
  if (!takes_notes_) return;
  const EventNote note{event.key(), event.target, type, event.type, event.kind, is_shown_};
  worker_.output().write(OutputAction::note, {}, view(pack_note(note, line)), id);
}

void Tracer::add_line(const String& line) {
  const bool is_in_wrap_up = worker_.context().wrapping_up();
  if (trace_.needs_causes()) return write_note(pack_note(LineNote{is_in_wrap_up, worker_.context().now()}, line));
  write_line(line, worker_.context().self().id);
}

void Tracer::see_output(const String& path, const String& text) {
  const Entity& entity = *worker_.context().running_entity();
  if (worker_.context().wrapping_up()) {
    is_shown_ = !trace_file_.empty() && trace_.events.empty() && !follows_ && shows_time(worker_.context().now()) &&
                shows_entity(entity.core.name.id, entity.core.type);
  }
  if (!is_shown_) return;
  Describer line;
  line.text = worker_.context().wrapping_up() ? "wrap-up: " + model_string(worker_.types().name_of(entity)) : " ";
  line.text += path.empty() ? String(" prints ") : " writes to " + path + " ";
  line.describe(text);
  add_line(line.text);
}

void Tracer::dispatch(const Event& event, Entity& entity) {
  see(event, &entity);
  if (!takes_notes_) return worker_.dispatch(event, entity, event.kind);

  const int wait = waits_.current_wait(entity);
  const long refused = refused_so_far(entity, wait);
  const unsigned long arrivals = worker_.context().tally().arrivals;
  const long scheduled = worker_.context().scheduled().size();
  const bool is_message = event.kind == EventKind::message;
  taking_ = {};
  if (wait != RestNote::no_wait && !is_message) write_note(pack_note(WaitedNote{wait, true, refused}));

  const bool has_resumed = run_and_see_if_resumed(event, entity);

  if (worker_.context().phase() != Phase::setup) see_sent(scheduled);
  if (worker_.context().is_ahead()) return;  // the rest is seen when the timeout really comes
  if (is_message && worker_.context().tally().arrivals != arrivals) {
    const BufferList& buffer = waits_.buffer(entity, event.type);
    if (follows_ && !buffer.empty() && buffer.last()->arrival > arrivals)
      write_note(pack_note(KeptNote{buffer.size() - 1}));
  } else if (is_message && has_resumed && wait != RestNote::no_wait && waits_.is_stable(wait)) {
    write_note(pack_note(WaitedNote{wait, false, refused + 1}));  // it went straight to its branch
  }
  see_rest(entity);
}

// A body that goes on from a wait clears its timer, so one that has none is lent one.
bool Tracer::run_and_see_if_resumed(const Event& event, Entity& entity) {
  struct Loan {
    unsigned long& timer;
    ~Loan() { timer = timer == ULONG_MAX ? 0 : timer; }
  } loan{entity.core.timer};
  if (loan.timer == 0) loan.timer = ULONG_MAX;
  const unsigned long before = loan.timer;
  worker_.dispatch(event, entity, event.kind);
  // Ending clears it too, but a handler that ends the entity leaves it at its wait.
  return entity.core.ended ? waits_.current_wait(entity) == RestNote::no_wait : loan.timer != before;
}

long Tracer::refused_so_far(const Entity& entity, int wait) const {
  if (wait == RestNote::no_wait) return 0;
  long count = 0;
  for (const TypeId message : waits_.searched_by(wait)) count += waits_.buffer(entity, message).size();
  return count;
}

// A plain search would have inspected the messages that it takes, and all that the guards refused ahead of them.
void Tracer::see_take(const BufferList& buffer, const BufferLink* link, TypeId message, int number, int branch) {
  if (follows_) write_note(pack_note(TakenNote{message, buffer.count_before(link, by_arrival)}));
  if (!profiles_) return;
  const Entity& entity = *worker_.context().running_entity();
  const int wait = waits_.index_of(entity, number);
  const std::vector<WaitTables::Condition>& all = waits_.conditions_of(wait);
  const auto first = std::ranges::find(all, branch, &WaitTables::Condition::branch);
  const std::span own(first, first + std::ranges::count(all, branch, &WaitTables::Condition::branch));

  // An event that is run again for its state may find what an abandoned one left. Its notes are dropped.
  Taking taking = std::exchange(taking_, {});
  if (taking.count >= own.size()) taking = {};
  const WaitTables::Condition& condition = own[taking.count++];
  taking.inspected += 1 + (condition.is_searched ? buffer.count_before(link, condition.ranker) : 0);
  taking.newest = std::max(taking.newest, link->arrival);
  if (taking.count < own.size()) {
    taking_ = taking;
    return;
  }
  const BufferLink newest{.arrival = taking.newest};
  for (const TypeId other : waits_.searched_by(wait)) {
    if (std::ranges::count(own, other, &WaitTables::Condition::message) == 0)
      taking.inspected += waits_.buffer(entity, other).count_before(&newest, by_arrival);
  }
  write_note(pack_note(WaitedNote{wait, false, taking.inspected}));
}

void Tracer::see_sent(long from) {
  for (long index = from; index < worker_.context().scheduled().size(); ++index) {
    const Event& sent = *worker_.context().scheduled()[index];
    if (sent.kind != EventKind::cancel) write_note(pack_note(SentNote{sent.key(), sent.kind == EventKind::timeout}));
  }
}

void Tracer::see_rest(const Entity& entity) {
  const bool has_ended = entity.core.ended != 0;
  const int wait = has_ended ? RestNote::no_wait : waits_.current_wait(entity);
  if (profiles_ && wait != RestNote::no_wait && entity.core.timer == 0) {
    for (const SourceTables::Buffer& place : waits_.buffers_of(entity)) {
      const long count = waits_.buffer(entity, place.message).size();
      if (count != 0) write_note(pack_note(UnreadNote{place.message, count}));
    }
  }
  write_note(pack_note(RestNote{wait, entity.core.timer != 0, has_ended}));
}

}  // namespace sim

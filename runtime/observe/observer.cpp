#include "runtime/observe/observer.h"

#include <cstdio>

namespace sim {

Observer::Observer(const Model& model, const RunOptions& options, Output& output)
    : model_(model), options_(options), output_(output) {
  if (!options.trace.followed.empty()) follower_.emplace(model, options.trace);
  if (options.trace.is_json) perfetto_.emplace(model, options.trace);
  if (options.profiles) profile_.emplace(model);
  output.give_notes_to([this](std::string_view bytes) { read(PackedNote(bytes)); });
}

void Observer::read(const PackedNote& note) {
  switch (note.kind()) {
    case NoteKind::event:
      conclude_event();
      event_ = SeenEvent{note.as<EventNote>(), std::string(note.text_of<EventNote>())};
      return;
    case NoteKind::line:
      return read_line(note);
    case NoteKind::sent:
      return event_->sent.push_back(note.as<SentNote>());
    case NoteKind::taken:
      return event_->taken.push_back(note.as<TakenNote>());
    case NoteKind::kept:
      event_->kept = note.as<KeptNote>();
      return;
    case NoteKind::waited:
      return event_->waits.push_back(note.as<WaitedNote>());
    case NoteKind::unread:
      return event_->unread.push_back(note.as<UnreadNote>());
    case NoteKind::rest:
      event_->rest = note.as<RestNote>();
      return;
    case NoteKind::step:
      return charts_.add(note.as<StepNote>());
    case NoteKind::level:
      return charts_.add(note.as<LevelNote>(), note.text_of<LevelNote>());
    case NoteKind::bin:
      return charts_.add(note.as<BinNote>(), note.text_of<BinNote>());
  }
}

void Observer::read_line(const PackedNote& note) {
  const std::string_view line = note.text_of<LineNote>();
  if (!note.as<LineNote>().is_in_wrap_up) {
    event_->further_lines.emplace_back(line);
  } else if (perfetto_) {
    conclude_event();
    perfetto_->add_wrap_up(line, note.as<LineNote>().time);
  }
}

void Observer::conclude_event() {
  if (!event_) return;
  SeenEvent& event = *event_;
  const Legacy cause = inherit(event);
  Legacy own;
  if (profile_) own.chain = profile_->count(event, cause.chain);
  if (follower_) own.depth = follower_->follow(event, cause.depth);
  if (event.passes_filters && perfetto_ && (own.depth || !follower_)) {
    own.slice = perfetto_->add(event, cause.slice, own.depth);
    write_trace(perfetto_->take_text());
  } else if (event.passes_filters && own.depth) {
    write_trace(event.line + "  [depth " + std::to_string(*own.depth) + "]\n");
    for (const std::string& line : event.further_lines) write_trace(line + "\n");
  }
  bequeath(event, own);
  event_.reset();
}

// An event that no note has announced was scheduled in set-up.
Observer::Legacy Observer::inherit(const SeenEvent& event) {
  // Those that have not come by now were cancelled.
  while (!to_messages_.empty() && to_messages_.begin()->first < event.key) to_messages_.erase(to_messages_.begin());
  if (event.kind == EventKind::timeout) {
    const auto found = to_timeouts_.extract(event.target.id);
    return found ? found.mapped() : of_setup_;
  }
  const auto found = to_messages_.extract(event.key);
  return found ? found.mapped() : of_setup_;
}

void Observer::bequeath(const SeenEvent& event, const Legacy& legacy) {
  if (event.key.sender == 0) of_setup_ = legacy;
  for (const SentNote& sent : event.sent)
    (sent.is_timeout ? to_timeouts_[event.target.id] : to_messages_[sent.key]) = legacy;
  if (event.rest.has_ended) to_timeouts_.erase(event.target.id);
}

void Observer::write_trace(const std::string& text) {
  output_.perform(OutputAction::write_to_file, options_.trace_file, text);
}

void Observer::finish() {
  conclude_event();
  if (!perfetto_) return;
  perfetto_->close();
  write_trace(perfetto_->take_text());
}

void Observer::speak() const {
  if (follower_ && !follower_->has_found_start()) {
    std::fprintf(stderr, "%s: warning: the trace is empty, since no event's line has the words '%s'\n", model_.name,
                 options_.trace.followed.c_str());
  }
  if (profile_) std::fputs(profile_->text().c_str(), stderr);
}

}  // namespace sim

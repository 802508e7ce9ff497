// What workers tell --trace, --profile and --report. A note is output like any other, so it reaches one reader in the
// order of the events, from any thread or rank, and only if its event is committed.
#pragma once

#include <cstring>
#include <string_view>

#include "runtime/model/event.h"
#include "runtime/model/text.h"

namespace sim {

enum class NoteKind : char { event, line, sent, taken, kept, waited, unread, rest, step, level, bin };

// The notes up to the next of these belong to this event. Its text is the trace's line, if that is needed.
struct EventNote {
  static constexpr NoteKind note_kind = NoteKind::event;
  EventKey key;
  Ename target;
  TypeId entity;  // 0 if it has ended
  TypeId payload;
  EventKind kind;
  bool passes_filters;
};

// Its text is a further line of the trace.
struct LineNote {
  static constexpr NoteKind note_kind = NoteKind::line;
  bool is_in_wrap_up;
  double time;
};

// An event that this one scheduled. Set-up leaves these out, since ranks drop its events while it runs.
struct SentNote {
  static constexpr NoteKind note_kind = NoteKind::sent;
  EventKey key;
  bool is_timeout;
};

// A wait took a message from the buffer. The position is by arrival, from 0.
struct TakenNote {
  static constexpr NoteKind note_kind = NoteKind::taken;
  TypeId message;
  long position;
};

// The event's own message stays in the buffer.
struct KeptNote {
  static constexpr NoteKind note_kind = NoteKind::kept;
  long position;
};

// A wait has ended.
struct WaitedNote {
  static constexpr NoteKind note_kind = NoteKind::waited;
  int wait;  // its index in SourceTables::waits
  bool has_timed_out;
  long inspected;
};

// What is left in a buffer after the event, if anything.
struct UnreadNote {
  static constexpr NoteKind note_kind = NoteKind::unread;
  TypeId message;
  long count;
};

// Where the event left its entity. One that failed has none.
struct RestNote {
  static constexpr NoteKind note_kind = NoteKind::rest;
  static constexpr int no_wait = -1;
  int wait = no_wait;
  bool has_timeout = false;
  bool has_ended = false;
};

// The figures by which a level_tally is known.
struct TallyState {
  double changed;
  double mean;
  double squares;
};

// A level_tally has stood at a level from 'before.changed' to 'after.changed'.
struct StepNote {
  static constexpr NoteKind note_kind = NoteKind::step;
  EntityId entity;
  bool is_first;
  TallyState before;
  TallyState after;
  double level;
};

// A level_tally reports, with its title as the text. The step is the one that is still open.
struct LevelNote {
  static constexpr NoteKind note_kind = NoteKind::level;
  StepNote step;
};

// A histogram reports, with its title as the text. Its first bin is from minus infinity.
struct BinNote {
  static constexpr NoteKind note_kind = NoteKind::bin;
  double from;
  double to;
  long count;
};

template <class Note>
String pack_note(const Note& note, const String& text = {}) {
  String packed;
  packed.reserve(static_cast<long>(1 + sizeof note) + text.size());
  packed.push_back(static_cast<signed char>(Note::note_kind));
  packed.append(reinterpret_cast<const signed char*>(&note), sizeof note);
  packed += text;
  return packed;
}

class PackedNote {
 public:
  explicit PackedNote(std::string_view bytes) : bytes_(bytes) {}

  NoteKind kind() const { return static_cast<NoteKind>(bytes_[0]); }

  template <class Note>
  Note as() const {
    Note note;
    std::memcpy(static_cast<void*>(&note), bytes_.data() + 1, sizeof note);
    return note;
  }

  template <class Note>
  std::string_view text_of() const {
    return bytes_.substr(1 + sizeof(Note));
  }

 private:
  std::string_view bytes_;
};

}  // namespace sim

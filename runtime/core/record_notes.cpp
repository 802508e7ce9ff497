#include "runtime/io/record_notes.h"

#include "runtime/core/worker.h"
#include "runtime/model/records.h"
#include "runtime/model/text.h"

namespace sim {
namespace {

thread_local RecordNoteWriter record_note;

void send_record_note(Worker& worker) {
  if (worker.context().keeps_records()) worker.output().write(OutputAction::record, {}, record_note.bytes());
}

RecordNoteWriter& begin_part_note(RecordNote kind, Worker& worker) {
  return record_note.begin(kind).count(worker.context().self().id);
}

}  // namespace

void declare_columns(long number, const char* columns) {
  record_note.begin(RecordNote::columns).integer(number).text(columns);
  send_record_note(Worker::current());
}

void declare_table(const String& name, long columns) {
  record_note.begin(RecordNote::table).text(view(name)).integer(columns);
  send_record_note(Worker::current());
}

RowWriter::RowWriter(const char* table, long table_size, long columns, const char* outline) : outline_(outline) {
  const EngineContext& context = Worker::current().context();
  const bool has_entity = context.running_entity() != nullptr;
  record_note.begin(RecordNote::row).text({table, static_cast<std::size_t>(table_size)}).integer(columns);
  record_note.real(context.now()).count(has_entity ? context.self().id : 0).count(has_entity ? context.own_type() : 0);
}

void RowWriter::add_integer(long value) { record_note.integer(value); }
void RowWriter::add_real(double value) { record_note.real(value); }
void RowWriter::add_text(const String& value) { record_note.text(view(value)); }
void RowWriter::add_name(const Ename& value) { record_note.count(value.id); }
void RowWriter::finish() { send_record_note(Worker::current()); }

bool record_part(const String& title, int kind, double capacity, const String& levels) {
  Worker& worker = Worker::current();
  if (title.empty() || !worker.context().keeps_records()) return false;
  begin_part_note(RecordNote::part, worker).text(view(title)).integer(kind).real(capacity).text(view(levels));
  send_record_note(worker);
  return true;
}

void record_level(long level, double value, double time) {
  Worker& worker = Worker::current();
  begin_part_note(RecordNote::level, worker).real(time).integer(level).real(value);
  send_record_note(worker);
}

void record_step(int step, Ename client, long amount, long origin) {
  Worker& worker = Worker::current();
  begin_part_note(RecordNote::step, worker).real(worker.context().now()).integer(step);
  record_note.count(client.id).integer(amount).count(Origin::type(origin));
  send_record_note(worker);
}

void record_item(int step, long id, double born, double arrived, double duration) {
  Worker& worker = Worker::current();
  begin_part_note(RecordNote::item, worker).real(worker.context().now()).integer(step);
  record_note.integer(id).real(born).real(arrived).real(duration);
  send_record_note(worker);
}

}  // namespace sim

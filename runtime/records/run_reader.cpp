#include "runtime/records/run_reader.h"

#include <array>
#include <charconv>
#include <utility>

#include "support/text.h"

namespace sim {
namespace {

ColumnType column_type_of(char letter) {
  switch (letter) {
    case 'b':
      return ColumnType::boolean;
    case 'i':
      return ColumnType::integer;
    case 'u':
      return ColumnType::any;  // SQLite's integers are signed
    case 'r':
      return ColumnType::real;
    default:
      return ColumnType::text;
  }
}

void append_digits(std::string& text, auto number, int base) {
  std::array<char, 24> digits{};
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number, base).ptr);
}

}  // namespace

void write_client_name(const Model& model, const PartClient& client, std::string& name) {
  if (client.is_item) return append_digits(name = "item#", static_cast<long>(client.id), 10);
  name = client.id == driver_id ? "driver" : "";
  if (client.id <= driver_id) return;
  if (client.type != 0) {
    const std::string_view type = model.entities[client.type - first_entity_type].state.name;
    name = type == "__unit_repair" ? "repair" : type;
  }
  const bool is_hashed = (client.id & descendant_bit) != 0;
  append_digits(name += is_hashed ? "#x" : "#", is_hashed ? client.id : client.id - driver_id, is_hashed ? 16 : 10);
}

RunReader::RunReader(const Model& model, std::vector<RecordListener*> listeners)
    : model_(model), listeners_(std::move(listeners)), visits_([this](const PartVisit& visit) {
        for (RecordListener* listener : listeners_) listener->add_visit(visit);
      }) {}

void RunReader::read(std::string_view notes) {
  for (RecordNoteReader note(notes); note.has_more();) {
    const auto kind = static_cast<RecordNote>(note.count());
    if (kind == RecordNote::columns) {
      read_columns(note);
    } else if (kind == RecordNote::table) {
      const ModelTable table = read_table(note);
      for (RecordListener* listener : listeners_) listener->add_table(table);
    } else if (kind == RecordNote::row) {
      read_row(note);
    } else if (kind == RecordNote::part) {
      read_part(note);
    } else {
      read_change(kind, note);
    }
  }
}

void RunReader::read_columns(RecordNoteReader& note) {
  ColumnList& list = column_lists_[note.integer()];
  for (const std::string& column : split(note.text(), ' ')) {
    if (column.empty()) continue;
    list.letters += column[0];
    list.columns.push_back({column.substr(2), column_type_of(column[0])});
  }
  list.names.resize(list.columns.size());
}

ModelTable RunReader::read_table(RecordNoteReader& note) {
  const std::string_view name = note.text();
  const long list = note.integer();
  return {name, list, column_lists_.at(list).columns};
}

void RunReader::read_row(RecordNoteReader& note) {
  const ModelTable table = read_table(note);
  const double time = note.real();
  const PartClient entity{note.count(), static_cast<TypeId>(note.count())};
  ColumnList& list = column_lists_.at(table.column_list);
  cells_.clear();
  for (const char letter : list.letters) cells_.push_back(read_cell(note, letter, list.names[cells_.size()]));
  for (RecordListener* listener : listeners_) listener->add_row(table, time, entity, cells_);
}

RecordCell RunReader::read_cell(RecordNoteReader& note, char letter, std::string& name) const {
  if (letter == 'r') return note.real();
  if (letter == 't') return note.text();
  if (letter == 'u') return static_cast<unsigned long>(note.integer());
  if (letter != 'e') return note.integer();
  write_client_name(model_, {note.count()}, name);
  return name.empty() ? RecordCell() : RecordCell(name);
}

void RunReader::read_part(RecordNoteReader& note) {
  part_numbers_[note.count()] = parts_.size();
  RecordedPart& part = parts_.emplace_back(
      RecordedPart{titles_.take(std::string(note.text())), static_cast<PartKind>(note.integer()), note.real()});
  for (const std::string& name : split(note.text(), ',')) part.levels.push_back({part.title + " " + name});
  visits_.add_part();
  for (RecordListener* listener : listeners_) listener->add_part(part);
}

void RunReader::read_change(RecordNote kind, RecordNoteReader& note) {
  const std::size_t part = part_numbers_.at(note.count());
  const double time = note.real();
  if (kind == RecordNote::level) {
    const auto level = static_cast<std::size_t>(note.integer());
    const double value = note.real();
    if (std::exchange(parts_[part].levels.at(level).value, value) == value) return;
    for (RecordListener* listener : listeners_) listener->add_level(part, level, time, value);
    return;
  }
  const auto step = static_cast<VisitStep>(note.integer());
  if (step == VisitStep::arrives) {
    for (RecordListener* listener : listeners_) listener->add_arrival(time);
  }
  if (kind == RecordNote::step) {
    const EntityId client = note.count();
    const long amount = note.integer();
    const auto type = static_cast<TypeId>(note.count());
    if (step != VisitStep::takes_from && step != VisitStep::puts_into)
      return visits_.add_step(part, time, step, {client, type}, amount);
    if (client == 0 || part_numbers_.contains(client)) return;
    for (RecordListener* listener : listeners_) listener->add_hidden_store(part, client, step == VisitStep::takes_from);
    return;
  }
  const PartClient item{static_cast<EntityId>(note.integer()), 0, true, note.real()};
  const double arrived = note.real();
  visits_.add_item_step(part, time, step, item, arrived, note.real());
}

}  // namespace sim

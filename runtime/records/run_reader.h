// Reads the notes of one run, and tells what they come to: parts, their levels and visits, and the model's own rows.
#pragma once

#include <map>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "runtime/io/record_notes.h"
#include "runtime/model/description.h"
#include "runtime/records/distinct_names.h"
#include "runtime/records/tables.h"
#include "runtime/records/visits.h"

namespace sim {

struct RecordedPart {
  struct Level {
    std::string name;  // with the title in front
    double value = NAN;
  };

  std::string title;  // which no other part of the run has
  PartKind kind = PartKind::pool;
  double capacity = 0;
  std::vector<Level> levels;
};

// A table as the model asks for it.
struct ModelTable {
  std::string_view name;
  long column_list;  // the same number means the same columns, in every run
  const std::vector<RecordColumn>& columns;
};

// Parts are numbered from 0, as they are added.
class RecordListener {
 public:
  virtual ~RecordListener() = default;

  virtual void add_part(const RecordedPart& part) = 0;
  virtual void add_level(std::size_t part, std::size_t level, double time, double value) = 0;
  virtual void add_visit(const PartVisit& visit) = 0;  // when it ends, or the run does
  virtual void add_arrival(double /*time*/) {}
  virtual void add_hidden_store(std::size_t /*station*/, EntityId /*store*/, bool /*is_input*/) {}  // it has no title
  virtual void add_table(const ModelTable& /*table*/) {}
  virtual void add_row(const ModelTable& /*table*/, double /*time*/, const PartClient& /*entity*/,
                       std::span<const RecordCell> /*cells*/) {}
};

// As in a trace, but with all the digits that tell entities apart, and "#7" alone if the type is not known.
void write_client_name(const Model& model, const PartClient& client, std::string& name);

class RunReader {
 public:
  RunReader(const Model& model, std::vector<RecordListener*> listeners);
  RunReader(const RunReader&) = delete;
  RunReader& operator=(const RunReader&) = delete;

  void read(std::string_view notes);
  void finish() { visits_.finish(); }

 private:
  struct ColumnList {
    std::string letters;  // for the types, as the compiler gives them
    std::vector<RecordColumn> columns;
    std::vector<std::string> names;  // room for the text of each ename
  };

  void read_columns(RecordNoteReader& note);
  ModelTable read_table(RecordNoteReader& note);
  void read_row(RecordNoteReader& note);
  RecordCell read_cell(RecordNoteReader& note, char letter, std::string& name) const;
  void read_part(RecordNoteReader& note);
  void read_change(RecordNote kind, RecordNoteReader& note);

  const Model& model_;
  std::vector<RecordListener*> listeners_;
  VisitBook visits_;
  std::map<long, ColumnList> column_lists_;
  std::vector<RecordCell> cells_;
  std::vector<RecordedPart> parts_;
  std::unordered_map<EntityId, std::size_t> part_numbers_;
  DistinctNames titles_;
};

}  // namespace sim

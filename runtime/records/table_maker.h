// Makes the tables of --records from what the runs have to tell.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "runtime/io/output.h"
#include "runtime/records/run_reader.h"

namespace sim {

// The rows of --results. A column has no type if only its values can tell, and a value is missing where a run has none.
struct RunsTable {
  struct Column {
    std::string name;
    std::optional<ColumnType> type;
  };

  std::vector<Column> columns;
  std::vector<std::vector<std::optional<NamedValue>>> rows;
};

class TableMaker final : public RecordListener {
 public:
  TableMaker(const Model& model, std::unique_ptr<TableWriter> writer, const RunsTable& runs);

  // 'run' counts from 1.
  RecordListener& for_run(std::size_t run);
  void finish() { writer_->finish(); }

  void add_part(const RecordedPart& part) override { parts_.push_back(part); }
  void add_level(std::size_t part, std::size_t level, double time, double value) override;
  void add_visit(const PartVisit& visit) override;
  void add_table(const ModelTable& table) override { number_of_table(table); }
  void add_row(const ModelTable& table, double time, const PartClient& entity,
               std::span<const RecordCell> cells) override;

 private:
  std::string begin_table(const std::string& wanted, std::vector<RecordColumn> columns);
  void add_runs(const RunsTable& runs);
  std::size_t number_of_table(const ModelTable& table);
  RecordCell name_cell(const PartClient& client);

  const Model& model_;
  std::unique_ptr<TableWriter> writer_;
  DistinctNames table_names_{DistinctNames::Case::is_ignored};
  std::size_t table_count_ = 0;
  std::map<long, std::map<std::string, std::size_t, std::less<>>> model_tables_;  // by list of columns, and name
  long run_ = 0;
  std::vector<RecordedPart> parts_;
  std::vector<RecordCell> cells_;
  std::string name_;
};

}  // namespace sim

// The results of runs as columns, and as the CSV or JSON of --results.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "runtime/model/description.h"
#include "runtime/records/table_maker.h"
#include "runtime/report/record.h"

namespace sim {

struct ResultColumn {
  std::string name;
  std::vector<std::pair<std::size_t, const NamedValue*>> by_run;  // in order

  // Null if the run did not report it.
  const NamedValue* at(std::size_t run) const;
};

// Null for no value. Only a finite number is written as one.
std::string json_cell(const NamedValue* value);

ColumnType column_type_of(const Parameter& parameter);

// Gives each run an empty tally for every name that only other runs gave to observe().
void add_empty_tallies(std::vector<RunRecord>& records);

// In the order in which the names first came. A name that a run reports again starts another column.
std::vector<ResultColumn> result_columns(std::span<const RunRecord> records);

// Throws UsageError unless the name tells the format.
void check_results_name(const std::string& path);

// The rows of the results file, for --records.
RunsTable runs_table(const Model& model, const std::vector<RunRecord>& records);

std::string results_text(const Model& model, const std::string& path, const std::vector<RunRecord>& records);

}  // namespace sim

#include "runtime/experiments/export_file.h"

#include <array>

#include "runtime/observe/json_text.h"
#include "runtime/records/distinct_names.h"
#include "runtime/settings/parameters.h"

namespace sim {
namespace {

constexpr int export_version = 1;

void add_item(std::string& list, const std::string& item, const char* separator = ", ") {
  list.append(list.empty() ? "" : separator).append(item);
}

struct ExportedColumn {
  std::string name;
  ColumnType type;
  std::string cells;

  void add(const NamedValue* value) {
    const bool is_flag = type == ColumnType::boolean && value != nullptr && value->kind == NamedValue::Kind::number;
    add_item(cells, !is_flag ? json_cell(value) : value->text == "0" ? "false" : "true");
  }
  void add(const NamedValue& value) { add(&value); }
  void add_text(const std::string& text) { add({.text = text}); }
  void add_figure(double figure) {
    add({.kind = NamedValue::Kind::number, .text = std::isnan(figure) ? "" : exact_text(figure)});
  }
};

std::string columns_json(const std::vector<ExportedColumn>& columns) {
  constexpr std::array type_names{"integer", "boolean", "real", "text", "any"};
  std::string list;
  for (const ExportedColumn& column : columns) {
    add_item(list,
             R"(  {"name": )" + json_text(column.name) + R"(, "type": ")" +
                 type_names.at(static_cast<std::size_t>(column.type)) + R"(", "cells": [)" + column.cells + "]}",
             ",\n");
  }
  return "[\n" + list + "]";
}

std::vector<ExportedColumn> run_columns(const RunsTable& runs) {
  std::vector<ExportedColumn> columns;
  for (const auto& [name, type] : runs.columns) columns.push_back({name, type.value_or(ColumnType::any)});
  for (const auto& row : runs.rows) {
    for (std::size_t at = 0; at < row.size(); ++at) columns[at].add(row[at] ? &*row[at] : nullptr);
  }
  return columns;
}

// Those that say which result a row is of, and at which point.
std::vector<ExportedColumn> key_columns(const Plan& plan, const std::vector<ResultSummary>& results) {
  const bool has_scenarios = !plan.scenarios().empty();
  std::vector<ExportedColumn> columns{{"result", ColumnType::text}};
  if (has_scenarios) columns.push_back({"scenario", ColumnType::text});
  for (const NamedValue& swept : plan.swept_at(0))
    columns.push_back({swept.name, column_type_of(find_parameter(plan.model(), swept.name))});
  for (const ResultSummary& result : results) {
    for (const Estimate& estimate : result.estimates) {
      auto column = columns.begin();
      (column++)->add_text(result.name);
      if (has_scenarios) (column++)->add_text(plan.scenarios()[plan.scenario_at(estimate.point)].name);
      for (const NamedValue& swept : plan.swept_at(estimate.point)) (column++)->add(swept);
    }
  }
  return columns;
}

std::vector<ExportedColumn> figure_columns(const Plan& plan, const std::vector<ResultSummary>& results) {
  std::vector<ExportedColumn> columns;
  const auto add_column = [&](const char* name, ColumnType type, auto Estimate::*figure) {
    ExportedColumn& column = columns.emplace_back(ExportedColumn{name, type});
    for (const ResultSummary& result : results) {
      for (const Estimate& estimate : result.estimates) column.add_figure(static_cast<double>(estimate.*figure));
    }
  };
  add_column("runs", ColumnType::integer, &Estimate::runs);
  add_column("mean", ColumnType::real, &Estimate::mean);
  add_column("half_width", ColumnType::real, &Estimate::half_width);
  if (!plan.scenarios().empty()) {
    add_column("pairs", ColumnType::integer, &Estimate::pairs);
    add_column("difference", ColumnType::real, &Estimate::difference);
    add_column("difference_half_width", ColumnType::real, &Estimate::difference_half_width);
  }
  ExportedColumn texts{"text", ColumnType::text};
  bool has_text = false;
  for (const ResultSummary& result : results) {
    for (const Estimate& estimate : result.estimates) {
      estimate.is_text ? texts.add_text(estimate.shown) : texts.add(nullptr);
      has_text = has_text || estimate.is_text;
    }
  }
  if (has_text) columns.push_back(std::move(texts));
  return columns;
}

// A swept parameter gives way if a figure has its name.
std::vector<ExportedColumn> summary_columns(const Plan& plan, const std::vector<ResultSummary>& results) {
  std::vector<ExportedColumn> columns = key_columns(plan, results);
  const std::vector<ExportedColumn> figures = figure_columns(plan, results);
  DistinctNames names;
  for (const ExportedColumn& figure : figures) names.take(figure.name);
  for (ExportedColumn& key : columns) key.name = names.take(key.name);
  columns.insert(columns.end(), figures.begin(), figures.end());
  return columns;
}

std::string grid_json(const Grid& grid) {
  std::string rows;
  for (const Grid::Row& row : grid.rows) {
    std::string cells;
    for (const std::string& cell : row) add_item(cells, json_text(cell));
    add_item(rows, "  [" + cells + "]", ",\n");
  }
  return "[\n" + rows + "]";
}

std::string export_json(const Plan& plan, const std::vector<RunRecord>& records,
                        const std::vector<ResultSummary>& results, const Grid& grid, const std::string& notes) {
  return "{\"version\": " + std::to_string(export_version) +
         ",\n \"results\": " + columns_json(run_columns(runs_table(plan.model(), records))) +
         ",\n \"summary\": " + columns_json(summary_columns(plan, results)) + ",\n \"table\": " + grid_json(grid) +
         ",\n \"text_columns\": " + std::to_string(grid.text_columns) + ",\n \"notes\": " + json_text(notes) + "}\n";
}

}  // namespace

std::string export_text(const Plan& plan, const std::vector<RunRecord>& records,
                        const std::vector<ResultSummary>& results) {
  return export_json(plan, records, results, summary_grid(plan, results), summary_note(results));
}

std::string export_text_of_one_run(const Model& model, const RunOptions& options, const RunRecord& record) {
  const Plan plan(model, options, "", {});
  const std::vector<RunRecord> records{record};
  const std::vector<ResultSummary> results = summarize(plan, records);
  Grid grid{{Grid::Row{"result", "value"}}};
  for (const ResultSummary& result : results) grid.rows.push_back({result.name, result.estimates[0].shown});
  return export_json(plan, records, results, grid, "");
}

}  // namespace sim

#include "runtime/experiments/outcome.h"

namespace sim {

void write_values(Parcel& parcel, const std::vector<NamedValue>& values) {
  parcel(values.size());
  for (const NamedValue& value : values) {
    parcel.write_text(value.name);
    parcel(value.kind);
    parcel.write_text(value.text);
    parcel(value.number_type);
  }
}

std::vector<NamedValue> read_values(Fields& fields) {
  std::vector<NamedValue> values;
  for (auto left = fields.next<std::size_t>(); left > 0; --left) {
    values.push_back({std::string(fields.next_text()), fields.next<NamedValue::Kind>(), std::string(fields.next_text()),
                      fields.next<NumberType>()});
  }
  return values;
}

void write_record(Parcel& parcel, const RunRecord& record) {
  parcel(record.seed, record.has_failed);
  write_values(parcel, record.parameters);
  write_values(parcel, record.results);
  parcel.write_text(record.details_html);
  parcel(record.observed.size());
  for (const std::string& name : record.observed) parcel.write_text(name);
  parcel(record.levels.size());
  for (const LevelCurve& level : record.levels) {
    parcel.write_text(level.title);
    parcel(level.from, level.to, level.means.size());
    parcel.write(level.means.data(), level.means.size() * sizeof(double));
  }
}

RunRecord read_record(Fields& fields) {
  RunRecord record{fields.next<std::uint64_t>(), fields.next_flag(), read_values(fields), read_values(fields),
                   std::string(fields.next_text())};
  for (auto left = fields.next<std::size_t>(); left > 0; --left) record.observed.emplace_back(fields.next_text());
  for (auto left = fields.next<std::size_t>(); left > 0; --left) {
    LevelCurve level{std::string(fields.next_text()), fields.next<double>(), fields.next<double>()};
    for (auto means = fields.next<std::size_t>(); means > 0; --means) level.means.push_back(fields.next<double>());
    record.levels.push_back(std::move(level));
  }
  return record;
}

void write_outcome(Parcel& parcel, const RunOutcome& outcome) {
  parcel(outcome.status);
  for (const std::string* text : {&outcome.problem, &outcome.printed, &outcome.errors}) parcel.write_text(*text);
  write_record(parcel, outcome.record);
}

RunOutcome read_outcome(Fields& fields) {
  const auto text = [&] { return std::string(fields.next_text()); };
  return {fields.next<int>(), text(), text(), text(), read_record(fields)};
}

}  // namespace sim

// How a run of an experiment ended, and that as bytes.
#pragma once

#include <string>

#include "runtime/long_runs/fields.h"
#include "runtime/report/record.h"
#include "runtime/transport/parcel.h"

namespace sim {

struct RunOutcome {
  int status = 0;       // the one that it ended with, or exit_failed
  std::string problem;  // what the status does not tell, such as a signal
  std::string printed;
  std::string errors;
  RunRecord record;
};

// An experiment's checkpoint holds the first two, so a change to them needs a new version of its format.
void write_values(Parcel& parcel, const std::vector<NamedValue>& values);
void write_record(Parcel& parcel, const RunRecord& record);
void write_outcome(Parcel& parcel, const RunOutcome& outcome);

// These throw Malformed.
std::vector<NamedValue> read_values(Fields& fields);
RunRecord read_record(Fields& fields);
RunOutcome read_outcome(Fields& fields);

inline std::string_view as_text(const Bytes& bytes) { return {bytes.data(), bytes.size()}; }

}  // namespace sim

// What --records names: a database, or a folder for CSV files.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "runtime/records/tables.h"

namespace sim {

class RecordsDestination {
 public:
  // Throws UsageError unless the name tells the format.
  explicit RecordsDestination(const std::string& path);

  // Before a run, so that a mistake does not cost it: makes the folder, and throws RecordsError if the records could
  // not be written, or only over something else.
  void prepare() const;

  std::unique_ptr<TableWriter> open() const;

  // What the names of working files begin with. They go on the same disk, which must have room for the records anyway.
  std::string working_prefix() const { return is_folder_ ? path_ / "records" : path_; }

 private:
  std::filesystem::path path_;
  bool is_folder_;
};

}  // namespace sim

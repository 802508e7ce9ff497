// The records as a folder, with a CSV file for each table and an index of their types.
#pragma once

#include <filesystem>
#include <memory>

#include "runtime/records/tables.h"

namespace sim {

// Throws RecordsError if the files that all records have would replace any that simc did not write.
void check_csv_folder(const std::filesystem::path& folder);

std::unique_ptr<TableWriter> make_csv_writer(const std::filesystem::path& folder);

}  // namespace sim

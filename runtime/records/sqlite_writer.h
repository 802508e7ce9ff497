// The records as an SQLite database.
#pragma once

#include <filesystem>
#include <memory>

#include "runtime/records/tables.h"

namespace sim {

// Throws RecordsError unless SQLite is there, and 'file' holds nothing but what simc wrote.
void check_database(const std::filesystem::path& file);

std::unique_ptr<TableWriter> make_sqlite_writer(const std::filesystem::path& file);

}  // namespace sim

#include "runtime/records/destination.h"

#include <unistd.h>

#include <cerrno>

#include "runtime/io/file_names.h"
#include "runtime/records/csv_writer.h"
#include "runtime/records/sqlite_writer.h"
#include "runtime/system/exit.h"
#include "support/text.h"

namespace sim {

RecordsDestination::RecordsDestination(const std::string& path) {
  std::error_code ignored;
  is_folder_ = path.ends_with('/') || std::filesystem::is_directory(path, ignored);
  if (!is_folder_ && !has_extension(path, ".sqlite") && !has_extension(path, ".sqlite3") && !has_extension(path, ".db"))
    throw UsageError("--records takes FILE.sqlite, or FOLDER/ for CSV files, not '" + path + "'");
  path_ = is_folder_ ? std::filesystem::path(path) : resolved_path(path);
}

void RecordsDestination::prepare() const {
  const auto require_writable = [](const std::filesystem::path& path) {
    if (access(path.c_str(), W_OK) != 0) throw RecordsError(std::generic_category().message(errno));
  };
  std::error_code problem;
  if (is_folder_) {
    if (create_directories(path_, problem); problem) throw RecordsError(problem.message());
    require_writable(path_);
    return check_csv_folder(path_);
  }
  require_writable(path_.parent_path());
  if (is_other(path_, problem)) throw RecordsError("it is no ordinary file");
  if (exists(path_, problem)) require_writable(path_);
  check_database(path_);
}

std::unique_ptr<TableWriter> RecordsDestination::open() const {
  return is_folder_ ? make_csv_writer(path_) : make_sqlite_writer(path_);
}

}  // namespace sim

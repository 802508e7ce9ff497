#include "runtime/records/draft.h"

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "runtime/io/partial_files.h"
#include "runtime/records/tables.h"

namespace sim {

bool holds_anything(const std::filesystem::path& path) {
  std::error_code problem;
  return exists(symlink_status(path, problem)) && !(is_regular_file(path, problem) && is_empty(path, problem));
}

Draft::Draft(std::filesystem::path file) : file_(std::move(file)), path_(partial_name(file_)) {
  std::remove(path_.c_str());
  append("");
}

Draft::~Draft() {
  if (!path_.empty()) std::remove(path_.c_str());
}

void Draft::append(std::string_view text) const {
  std::FILE* const stream = std::fopen(path_.c_str(), "ab");
  const bool is_written = stream != nullptr && std::fwrite(text.data(), 1, text.size(), stream) == text.size();
  if (stream == nullptr || std::fclose(stream) != 0 || !is_written)
    throw RecordsError(std::generic_category().message(errno));
}

void Draft::publish() {
  std::error_code problem;
  // Whoever made the old records private wants the new ones so.
  if (const auto old = status(file_, problem); is_regular_file(old))
    std::filesystem::permissions(path_, old.permissions(), problem);
  std::filesystem::rename(path_, file_, problem);
  if (problem) throw RecordsError(problem.message());
  path_.clear();
}

}  // namespace sim

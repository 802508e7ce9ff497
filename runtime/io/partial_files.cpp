#include "runtime/io/partial_files.h"

#include <fstream>

#include "runtime/io/file_names.h"
#include "runtime/system/exit.h"

namespace sim {

namespace fs = std::filesystem;

std::string partial_name(const fs::path& file) { return file.string() + ".simc-partial"; }

const std::string& PartialFiles::working_name(const std::string& path, bool appends) {
  const auto [entry, is_new] = working_names_.try_emplace(path);
  if (is_new) entry->second = set_aside(path, appends);
  return entry->second;
}

std::string PartialFiles::set_aside(const std::string& path, bool appends) {
  std::error_code problem;
  if (names_stream(path) || fs::is_other(path, problem)) return path;
  // Opening it makes the file that a link points to, and shows that it may be written.
  if (!std::ofstream(path, std::ios::app)) return path;
  const fs::path file = fs::canonical(path, problem);
  if (problem || fs::hard_link_count(file, problem) > 1) return path;
  const bool is_empty = fs::is_empty(file, problem);

  if (set_aside_.contains(file)) {
    if (is_empty) fs::remove(file, problem);
    return partial_name(file);
  }
  if (appends && !is_empty) {
    // What earlier runs wrote must outlive this one.
    fs::copy_file(file, partial_name(file), fs::copy_options::overwrite_existing, problem);
  } else {
    fs::rename(file, partial_name(file), problem);
  }
  if (problem) return path;
  set_aside_.insert(file);
  return partial_name(file);
}

void PartialFiles::complete() {
  for (const fs::path& file : set_aside_) {
    std::error_code problem;
    fs::rename(partial_name(file), file, problem);
    if (problem) fatal("cannot write '" + file.string() + "': " + problem.message());
  }
  set_aside_.clear();
  working_names_.clear();
}

}  // namespace sim

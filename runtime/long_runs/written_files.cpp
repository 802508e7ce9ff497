#include "runtime/long_runs/written_files.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "runtime/long_runs/checkpoint_file.h"
#include "runtime/system/exit.h"

namespace sim {
namespace {

// A larger file is only known again by its tail, so that a checkpoint does not grow with a log.
constexpr std::uint64_t largest_kept_whole = 1 << 20;
constexpr std::uint64_t tail_size = 4096;

// Shorter if the file is.
std::string read_part(const std::string& path, std::uint64_t from, std::uint64_t size) {
  std::string part(size, '\0');
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(from)).read(part.data(), std::ssize(part));
  part.resize(static_cast<std::size_t>(file.gcount()));
  return part;
}

bool is_kept_whole(const WrittenFile& file) { return file.tail.size() == file.size; }

// A run on several ranks writes under another name.
std::string working_name_of(const WrittenFile& file) { return partial_name(resolved_path(file.path)); }

// Empty if there is none.
std::string find_survivor(const WrittenFile& file) {
  for (const std::string& name : {working_name_of(file), file.path}) {
    if (read_part(name, file.size - file.tail.size(), file.tail.size()) == file.tail) return name;
  }
  return "";
}

void restore(const WrittenFile& file) {
  std::error_code problem;
  if (is_kept_whole(file)) {
    Output().write_whole(file.path, file.tail);
  } else {
    const std::string survivor = find_survivor(file);
    if (survivor != file.path) std::filesystem::rename(survivor, resolved_path(file.path), problem);
    if (!problem) std::filesystem::resize_file(file.path, file.size, problem);
    if (problem) fatal("cannot write '" + file.path + "': " + problem.message());
  }
  std::filesystem::remove(working_name_of(file), problem);
}

}  // namespace

std::vector<WrittenFile> describe_written_files(Output& output, const std::vector<std::string>& others) {
  Output::flush();
  std::vector<WrittenFile> files;
  for (const auto& [path, working_name] : output.files().settle()) {
    std::error_code problem;
    const std::uint64_t size = std::filesystem::file_size(working_name, problem);
    if (problem || names_stream(path) || std::ranges::count(others, path) != 0) continue;
    const std::uint64_t kept = size <= largest_kept_whole ? size : tail_size;
    if (kept != size) sync_to_disk(working_name);
    files.push_back({path, size, read_part(working_name, size - kept, kept)});
  }
  return files;
}

void check_written_files(const std::vector<WrittenFile>& files, const std::string& checkpoint_path) {
  for (const WrittenFile& file : files) {
    if (is_kept_whole(file) || names_stream(file.path) || !find_survivor(file).empty()) continue;
    refuse_checkpoint(checkpoint_path, "the model had written " + std::to_string(file.size) + " bytes to '" +
                                           file.path + "', and that file is missing or has changed");
  }
}

void restore_written_files(const std::vector<WrittenFile>& files, const std::string& checkpoint_path, Output& output) {
  check_written_files(files, checkpoint_path);
  for (const WrittenFile& file : files) {
    if (!names_stream(file.path)) restore(file);
  }
  for (const WrittenFile& file : files) output.perform(OutputAction::append_to_file, file.path, "");
}

}  // namespace sim

#include "runtime/io/file_names.h"

#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <charconv>
#include <system_error>
#include <vector>

namespace sim {
namespace {

namespace fs = std::filesystem;

// As in the kernel, which then refuses the path.
constexpr std::size_t most_links = 40;

// The path itself, then where each link leads in turn. The folders are canonical.
std::vector<fs::path> chain_of_links(const std::string& path) {
  std::vector<fs::path> chain;
  std::error_code problem;
  for (fs::path next = fs::absolute(path, problem); !problem && chain.size() < most_links;) {
    const fs::path folder = fs::canonical(next.parent_path(), problem);
    chain.push_back(problem ? next : folder / next.filename());
    if (!problem) next = folder / fs::read_symlink(chain.back(), problem);
  }
  if (chain.empty()) chain.emplace_back(path);
  return chain;
}

// /dev/stdout, /dev/fd/1 and the like all lead through /proc.
std::optional<int> descriptor_named(const std::string& path) {
  static const std::string own_folder = resolved_path("/proc/self").string() + "/";
  for (const fs::path& step : chain_of_links(path)) {
    if (!step.string().starts_with(own_folder) || step.parent_path().filename() != "fd") continue;
    const std::string digits = step.filename();
    int descriptor = -1;
    std::from_chars(digits.data(), digits.data() + digits.size(), descriptor);
    return descriptor;
  }
  return std::nullopt;
}

}  // namespace

std::optional<FileId> id_of_file(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? std::optional(FileId{status.st_dev, status.st_ino}) : std::nullopt;
}

std::optional<FileId> id_of_descriptor(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 ? std::optional(FileId{status.st_dev, status.st_ino}) : std::nullopt;
}

std::FILE* standard_stream_at(const std::string& path) {
  const std::optional<FileId> id = id_of_file(path);
  if (!id) return nullptr;
  for (std::FILE* stream : {stdout, stderr}) {
    const int descriptor = stream == stdout ? STDOUT_FILENO : STDERR_FILENO;
    // What a model throws away is not its output, even if that is thrown away too.
    if (id == id_of_descriptor(descriptor) && (id != id_of_file("/dev/null") || descriptor_named(path) == descriptor))
      return stream;
    if (tcgetsid(descriptor) != -1 && id == id_of_file("/dev/tty")) return stream;
  }
  return nullptr;
}

bool names_stream(const std::string& path) { return descriptor_named(path) || standard_stream_at(path) != nullptr; }

bool holds_its_own_bytes(const std::string& path) {
  std::error_code ignored;
  return !path.empty() && !names_stream(path) && !fs::is_other(path, ignored);
}

fs::path resolved_path(const std::string& path) { return chain_of_links(path).back(); }

const std::string& FileNames::first_name_of(const std::string& path) {
  const auto [entry, is_new] = by_place_.try_emplace(resolved_path(path), path);
  struct stat status {};
  if (is_new && stat(path.c_str(), &status) == 0 && status.st_nlink > 1 && !S_ISDIR(status.st_mode))
    entry->second = by_id_.try_emplace({status.st_dev, status.st_ino}, path).first->second;
  return entry->second;
}

}  // namespace sim

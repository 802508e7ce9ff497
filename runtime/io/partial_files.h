// Keeps the files that a run writes under other names until it ends, so that those of a killed run look unfinished.
#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>

namespace sim {

std::string partial_name(const std::filesystem::path& file);

class PartialFiles {
 public:
  // The name to write 'path' under. That is its own if it is no ordinary file, has hard links, or
  // cannot be moved.
  const std::string& working_name(const std::string& path, bool appends);

  // Gives all their own names. They must be closed.
  void complete();

 private:
  std::string set_aside(const std::string& path, bool appends);

  std::map<std::string, std::string> working_names_;
  std::set<std::filesystem::path> set_aside_;  // canonical
};

}  // namespace sim

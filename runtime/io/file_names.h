// One file can go by many names: relative and absolute ones, links, and those of the descriptors that have it open.
#pragma once

#include <sys/types.h>

#include <cstdio>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>

namespace sim {

// A device and an inode.
using FileId = std::pair<dev_t, ino_t>;

// Nothing if there is no such file.
std::optional<FileId> id_of_file(const std::string& path);
std::optional<FileId> id_of_descriptor(int descriptor);

// 'stdout' or 'stderr' if that is where the path leads, and otherwise null. If both go there, it is 'stdout'.
std::FILE* standard_stream_at(const std::string& path);

// Whether it is a name for standard output or another open file, which may be an ordinary one.
bool names_stream(const std::string& path);

// Whether it is an ordinary file, or will be: no stream, device or pipe, which several may share.
bool holds_its_own_bytes(const std::string& path);

// Absolute, with every link followed, even to a file that does not exist yet.
std::filesystem::path resolved_path(const std::string& path);

class FileNames {
 public:
  // The first name that was given for the same file.
  const std::string& first_name_of(const std::string& path);

 private:
  std::map<std::filesystem::path, std::string> by_place_;
  std::map<FileId, std::string> by_id_;  // only those with hard links, since a removed file's inode is used again
};

}  // namespace sim

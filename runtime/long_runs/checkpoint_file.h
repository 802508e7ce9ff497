// A checkpoint on disk.
#pragma once

#include <cstdio>
#include <filesystem>
#include <span>
#include <string>

#include "runtime/long_runs/format.h"
#include "support/digest.h"

namespace sim {

// Throws UsageError if writing a checkpoint there would fail, or would replace anything but another.
void check_checkpoint_path(const std::string& path);

// Where a replay of that checkpoint is saved while it is under way.
inline std::string replay_path(const std::string& path) { return path + ".replay"; }

// Where the notes for --records are kept.
inline std::string spool_path(const std::string& checkpoint_path) { return checkpoint_path + ".records"; }

// Writes under another name, so that the file is at every moment either the old checkpoint or the new.
class CheckpointWriter {
 public:
  explicit CheckpointWriter(const std::string& path, std::uint32_t version = checkpoint_version);
  CheckpointWriter(const CheckpointWriter&) = delete;
  CheckpointWriter& operator=(const CheckpointWriter&) = delete;

  // First the heading, then batches.
  void add(std::span<const char> block);

  // Returns the checksum.
  std::uint64_t replace_old();

 private:
  void write(const void* bytes, std::size_t size);
  void require(bool has_worked) const;

  std::string path_;
  std::filesystem::path target_;
  std::FILE* file_;
  Digest digest_;
};

class MappedCheckpoint {
 public:
  // Throws UsageError.
  explicit MappedCheckpoint(const std::string& path);

  const Checkpoint& operator*() const { return checkpoint_; }
  const Checkpoint* operator->() const { return &checkpoint_; }

  // Replaces the checkpoint there in one step.
  void copy_to(const std::string& path) const;

 private:
  struct Mapping {
    explicit Mapping(const std::string& path);
    Mapping(const Mapping&) = delete;
    Mapping& operator=(const Mapping&) = delete;
    ~Mapping();

    void* start = nullptr;
    std::size_t size = 0;
  };

  Mapping mapping_;
  Checkpoint checkpoint_;
};

// Has the system put a file or folder on the disk, if it can.
void sync_to_disk(const std::filesystem::path& path);

}  // namespace sim

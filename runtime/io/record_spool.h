// The file that holds a run's record notes until it ends, when the tables are made from them. It only grows, so a
// checkpoint need keep no more than how long it was.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "support/digest.h"

namespace sim {

// How far a spool had got. The size is 0 if there was none.
struct SpoolMark {
  std::uint64_t size = 0;
  std::uint64_t digest = 0;
};

struct SavedSpool {
  std::string path;
  SpoolMark mark;

  // Whether the file still begins as it did.
  bool is_intact() const;
};

// Is given whole notes, many at a time.
using NoteTaker = std::function<void(std::string_view notes)>;

// Failures to read and write end the process.
class RecordSpool {
 public:
  // It begins with what 'saved' held, and then ignores notes until go_on(). Throws UsageError if the file cannot be
  // made, or is there and is no spool.
  explicit RecordSpool(const std::string& path, const std::optional<SavedSpool>& saved = std::nullopt);
  RecordSpool(const RecordSpool&) = delete;
  RecordSpool& operator=(const RecordSpool&) = delete;
  ~RecordSpool();

  // The file then goes with the process, however that ends.
  void drop_name();

  void go_on() { is_paused_ = false; }

  void add(std::string_view note) {
    if (is_paused_) return;
    block_ += note;
    if (block_.size() >= block_size) write_block();
  }

  void write_block();

  // Puts it on the disk.
  SpoolMark mark();

  void read(const NoteTaker& take);
  static void read(const std::string& path, const NoteTaker& take);

 private:
  static constexpr std::size_t block_size = 1 << 18;

  void take_over(const SavedSpool& saved);
  void write(std::string_view bytes);

  std::string path_;
  int file_ = -1;
  std::string block_;
  std::uint64_t size_ = 0;
  Digest digest_;
  bool is_paused_;
};

}  // namespace sim

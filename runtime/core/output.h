// Standard output and the model's files. Text gets here only once its event is committed, and leaves in event order.
#pragma once

#include <cstdio>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/core/partial_files.h"
#include "runtime/model/event.h"

namespace sim {

enum class OutputAction : unsigned char { print, create_file, append_to_file, write_to_file };

struct OutputRecord {
  EventKey key;
  Rank entity = 0;
  OutputAction action = OutputAction::print;
  std::string path;
  std::string text;
  unsigned long execution = 0;  // which of its worker's runs of an event wrote it
};

class Output {
 public:
  Output() = default;
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  // For when only one worker runs.
  void perform(OutputAction action, std::string_view path, std::string_view text);

  // Each of the workers hands in what it has up to the same point. The last to do so writes it all.
  void merge(std::vector<OutputRecord> records, int workers);

  // merge() gives what it has to 'relay' instead of writing it, until that is null again.
  void divert(std::function<void(const std::vector<OutputRecord>&)> relay) { relay_ = std::move(relay); }

  void write_in_order(std::vector<OutputRecord> records);

  // For one of several ranks. Only the first writes anything, and not before resume(): the others may still be reading
  // what it would overwrite. Its files get their own names only at finish().
  void serve_rank(int rank);
  void resume();

  static void flush();
  void finish();

 private:
  std::FILE* open(std::string_view path, const char* mode);
  void close_files();

  std::map<std::string, std::FILE*, std::less<>> files_;
  std::optional<PartialFiles> partial_files_;
  std::optional<std::vector<OutputRecord>> deferred_;
  bool discards_ = false;
  std::function<void(const std::vector<OutputRecord>&)> relay_;
  std::mutex merging_;  // guards the two below
  std::vector<OutputRecord> handed_in_;
  int hands_ = 0;
};

}  // namespace sim

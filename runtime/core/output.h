// Standard output and the model's files. Text gets here only once its event is committed, and leaves in event order.
#pragma once

#include <cstdio>
#include <map>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/model/event.h"

namespace sim {

enum class OutputAction : unsigned char { print, create_file, append_to_file, write_to_file };

struct OutputRecord {
  EventKey key;
  Rank entity = 0;
  OutputAction action = OutputAction::print;
  std::string path;
  std::string text;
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

  void finish();

 private:
  std::FILE* open(std::string_view path, const char* mode);
  void close_files();

  std::map<std::string, std::FILE*, std::less<>> files_;
  std::mutex merging_;  // guards the two below
  std::vector<OutputRecord> handed_in_;
  int hands_ = 0;
};

}  // namespace sim

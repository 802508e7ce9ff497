// A file that is written under another name, and takes its own in one step or not at all.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace sim {

// Whether something would be lost if a file were put there.
bool holds_anything(const std::filesystem::path& path);

// All throw RecordsError.
class Draft {
 public:
  explicit Draft(std::filesystem::path file);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  const std::string& path() const { return path_; }

  // The file is not kept open, since there may be thousands.
  void append(std::string_view text) const;
  void publish();

 private:
  std::filesystem::path file_;
  std::string path_;  // empty once it is published
};

}  // namespace sim

// The folder in which one program is compiled.
#pragma once

#include <filesystem>
#include <string>

namespace simc {

// It is removed afterwards, also if a signal ends simc. Only one may exist at a time.
class ScratchFolder {
 public:
  // Beside the target, so that the finished file can be renamed into place. Throws Failure.
  explicit ScratchFolder(const std::filesystem::path& target);
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::string& path() const { return path_; }
  const std::string& source() const { return source_; }
  const std::string& program() const { return program_; }

 private:
  static void abandon(int signal);

  std::string path_;
  std::string source_;
  std::string program_;
};

}  // namespace simc

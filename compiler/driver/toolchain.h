// Turns generated C++ into a program.
#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

namespace simc {

// simc's own files, found from where the program lies, so that an installed tree can be moved.
struct Installation {
  static Installation find();

  std::filesystem::path library;  // holds sim/*.sim
  std::filesystem::path headers;
  std::filesystem::path runtime;
};

struct BuildOptions {
  std::vector<std::string> foreign_files;  // .c, .cpp, .o and the like
  std::vector<std::string> include_folders;
  std::vector<std::string> library_folders;
  std::vector<std::string> libraries;
  bool debug = false;
};

// The linker's words, when it found a name missing.
struct MissingSymbols : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Toolchain {
 public:
  Toolchain(Installation installation, BuildOptions options);

  // The program appears whole or not at all. Throws Failure or MissingSymbols.
  void build(const std::string& cpp, const std::filesystem::path& program) const;

  // Builds into the user's cache, unless the same program is there already.
  std::filesystem::path build_cached(const std::string& cpp) const;

 private:
  std::vector<std::string> command(const std::string& source, const std::string& program) const;

  Installation installation_;
  BuildOptions options_;
  std::vector<std::string> compiler_;
};

// The user's own. Throws Failure if there is none.
std::filesystem::path cache_folder();

bool is_foreign_file(const std::string& path);

// Throws Failure.
void write_file(const std::filesystem::path& path, const std::string& text);

}  // namespace simc

#include "compiler/driver/toolchain.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <sstream>

#include "compiler/driver/process.h"

namespace simc {
namespace {

namespace fs = std::filesystem;

constexpr auto cache_lifetime = std::chrono::days(14);

std::string environment(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing here sets one
  return value != nullptr ? value : "";
}

std::vector<std::string> words_of(const std::string& text) {
  std::vector<std::string> words;
  std::istringstream stream(text);
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

bool is_on_path(const char* program) {
  std::istringstream folders(environment("PATH"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (access((fs::path(folder) / program).c_str(), X_OK) == 0) return true;
  }
  return false;
}

// $CXX is a path, or a command with arguments such as "ccache g++".
std::vector<std::string> find_compiler() {
  const std::string chosen = environment("CXX");
  std::error_code ignored;
  if (fs::is_regular_file(chosen, ignored)) return {chosen};
  return words_of(chosen).empty() ? std::vector<std::string>{SIMC_CXX} : words_of(chosen);
}

[[noreturn]] void fail_to_write(const fs::path& path, int problem) {
  throw Failure(fmt::format("cannot write '{}': {}", path.string(), std::generic_category().message(problem)));
}

class ScratchFolder {
 public:
  // Beside the target, so that the finished file can be renamed into place.
  explicit ScratchFolder(const fs::path& target)
      : path_((fs::absolute(target).parent_path() / ".simc-XXXXXX").string()) {
    if (mkdtemp(path_.data()) == nullptr) fail_to_write(target, errno);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  std::string file(const char* name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

// Programs in it are run, so nobody else may be able to write there.
bool make_private(const fs::path& folder) {
  std::error_code ignored;
  fs::create_directories(folder.parent_path(), ignored);
  mkdir(folder.c_str(), S_IRWXU);
  struct stat status {};
  return lstat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
         (status.st_mode & (S_IWGRP | S_IWOTH)) == 0 && access(folder.c_str(), W_OK) == 0;
}

void remove_stale(const fs::path& cache) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(cache, ignored)) {
    if (fs::file_time_type::clock::now() - entry.last_write_time(ignored) > cache_lifetime && !ignored)
      fs::remove_all(entry.path(), ignored);
  }
}

std::string fingerprint(const fs::path& file) {
  std::error_code ignored;
  return fmt::format("{} {} {}\n", file.string(), fs::file_size(file, ignored),
                     fs::last_write_time(file, ignored).time_since_epoch().count());
}

// FNV-1a, in 128 bits.
std::string digest(const std::string& text) {
  constexpr __uint128_t prime = (__uint128_t{1} << 88) + 0x13b;
  __uint128_t hash = (__uint128_t{0x6c62272e07bb0142} << 64) + 0x62b821756295c58d;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * prime;
  return fmt::format("{:032x}", hash);
}

}  // namespace

Installation Installation::find() {
  const fs::path root = fs::read_symlink("/proc/self/exe").parent_path().parent_path();
  return {root / "share/simc", root / "include/simc", root / "lib/simc/libsimc_runtime.a"};
}

fs::path cache_folder() {
  std::vector<fs::path> choices;
  if (!environment("XDG_CACHE_HOME").empty()) choices.push_back(fs::absolute(environment("XDG_CACHE_HOME")) / "simc");
  if (!environment("HOME").empty()) choices.push_back(fs::absolute(environment("HOME")) / ".cache" / "simc");
  choices.push_back(fs::temp_directory_path() / fmt::format("simc-{}", geteuid()));
  const auto usable = std::ranges::find_if(choices, make_private);
  if (usable == choices.end()) throw Failure("there is no private folder to keep built models in; set XDG_CACHE_HOME");
  return *usable;
}

bool is_foreign_file(const std::string& path) {
  const std::initializer_list<std::string_view> endings{".c", ".cc", ".cpp", ".cxx", ".o", ".a", ".so"};
  return std::ranges::count(endings, fs::path(path).extension().string()) != 0;
}

void write_file(const fs::path& path, const std::string& text) {
  std::FILE* file = std::fopen(path.c_str(), "wb");
  if (file == nullptr) fail_to_write(path, errno);
  const bool written = std::fwrite(text.data(), 1, text.size(), file) == text.size();
  if (std::fclose(file) != 0 || !written) fail_to_write(path, errno);
}

Toolchain::Toolchain(Installation installation, BuildOptions options)
    : installation_(std::move(installation)), options_(std::move(options)), compiler_(find_compiler()) {}

std::vector<std::string> Toolchain::command(const std::string& source, const std::string& program) const {
  std::vector<std::string> words = compiler_;
  const auto add = [&](const std::vector<std::string>& more) { words.insert(words.end(), more.begin(), more.end()); };
  // The flags after the optimisation level are part of the language: integers wrap, and every machine rounds alike.
  add({"-std=c++20", "-w", options_.debug ? "-O0" : "-O2", "-fwrapv", "-ffp-contract=off", "-fno-math-errno",
       "-pthread"});
  add({"-fno-tree-slp-vectorize"});  // as in runtime/CMakeLists.txt
  add({"-pipe"});
  if (is_on_path("ld.gold")) add({"-fuse-ld=gold"});  // it takes half as long
  if (options_.debug) add({"-g"});
  add(words_of(SIMC_MODEL_FLAGS));
  add({"-I", installation_.headers.string(), source, "-o", program});
  for (const std::string& folder : options_.include_folders) add({"-idirafter", fs::absolute(folder).string()});
  for (const std::string& file : options_.foreign_files)
    add({"-x", file.ends_with(".c") ? "c" : "none", fs::absolute(file).string()});
  add({"-x", "none", installation_.runtime.string(), SIMC_TBB, SIMC_METIS, "-ldl"});
  for (const std::string& folder : options_.library_folders)
    add({"-L", fs::absolute(folder).string(), "-Xlinker", "-rpath=" + fs::absolute(folder).string()});
  for (const std::string& library : options_.libraries) add({"-l" + library});
  return words;
}

void Toolchain::build(const std::string& cpp, const fs::path& program) const {
  if (!fs::exists(installation_.runtime))
    throw Failure(fmt::format("the runtime library '{}' is missing", installation_.runtime.string()));
  const ScratchFolder scratch(program);
  write_file(scratch.file("model.cpp"), cpp);
  Finished finished;
  try {
    finished = run_program(command(scratch.file("model.cpp"), scratch.file("model")));
  } catch (const Failure& failure) {
    throw Failure(fmt::format("{}; install a C++ compiler, or name one in $CXX", failure.what()));
  }
  if (!finished.succeeded) {
    const std::string text = "the C++ compiler failed:\n" + finished.output;
    if (finished.output.find("undefined") != std::string::npos) throw MissingSymbols(text);
    throw Failure(text);
  }
  if (std::rename(scratch.file("model").c_str(), program.c_str()) != 0) fail_to_write(program, errno);
}

fs::path Toolchain::build_cached(const std::string& cpp) const {
  std::string contents = fmt::format("{}\n{}{}", fmt::join(command("", ""), "\n"), fingerprint(installation_.runtime),
                                     fingerprint(compiler_[0]));
  for (const auto& header : fs::directory_iterator(installation_.headers / "runtime/model"))
    contents += fingerprint(header.path());
  const fs::path cache = cache_folder();
  fs::path program = cache / digest(contents + cpp);

  // What foreign code includes or links to is not known here, so it is always built anew.
  const bool has_foreign_code = !options_.foreign_files.empty() || !options_.libraries.empty();
  std::error_code is_missing;
  fs::last_write_time(program, fs::file_time_type::clock::now(), is_missing);
  if (is_missing || has_foreign_code) {
    remove_stale(cache);
    build(cpp, program);
  }
  return program;
}

}  // namespace simc

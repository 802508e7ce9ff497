#include "compiler/driver/toolchain.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cerrno>

#include "compiler/driver/cache_folder.h"
#include "compiler/driver/files.h"
#include "compiler/driver/process.h"
#include "compiler/driver/scratch_folder.h"

namespace simc {
namespace {

namespace fs = std::filesystem;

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

bool is_foreign_file(const std::string& path) {
  const std::initializer_list<std::string_view> endings{".c", ".cc", ".cpp", ".cxx", ".o", ".a", ".so"};
  return std::ranges::count(endings, fs::path(path).extension().string()) != 0;
}

Toolchain::Toolchain(Installation installation, BuildOptions options)
    : installation_(std::move(installation)), options_(std::move(options)), compiler_(SIMC_CXX) {
  for (const fs::path& part : {installation_.runtime, installation_.headers / "runtime/model/model.h"}) {
    if (!fs::exists(part)) throw Failure(fmt::format("'{}' is missing; install simc again", part.string()));
  }
}

std::vector<std::string> Toolchain::arguments(const std::string& source, const std::string& program) const {
  std::vector<std::string> words{"-std=c++20", "-w", "-O2", "-pthread", "-pipe"};
  const auto add = [&](const std::vector<std::string>& more) { words.insert(words.end(), more.begin(), more.end()); };
  if (!find_program("ld.gold").empty()) add({"-fuse-ld=gold"});  // it takes half as long
  if (options_.foreign_files.empty()) add(compiler_.time_savers());
  add(words_of(SIMC_BUILD_FLAGS));
  // These come later, to win over the flags that simc was built with.
  add(words_of(SIMC_MODEL_FLAGS));
  if (options_.debug) add({"-O0", "-g"});
  add({"-I", installation_.headers.string(), source, "-o", program});
  for (const std::string& folder : options_.include_folders) add({"-idirafter", fs::absolute(folder).string()});
  for (const std::string& file : options_.foreign_files)
    add({"-x", file.ends_with(".c") ? "c" : "none", fs::absolute(file).string()});
  add({"-x", "none", installation_.runtime.string()});
  add({library_argument(SIMC_TBB, "tbb"), library_argument(SIMC_METIS, "metis"), "-ldl"});
  for (const std::string& folder : options_.library_folders)
    add({"-L", fs::absolute(folder).string(), "-Xlinker", "-rpath=" + fs::absolute(folder).string()});
  for (const std::string& library : options_.libraries) add({"-l" + library});
  return words;
}

void Toolchain::build(const std::string& cpp, const fs::path& program) const {
  const ScratchFolder scratch(program);
  write_file(scratch.source(), cpp);
  std::vector<std::string> words = arguments(scratch.source(), scratch.program());
  // Ranks that each build the model must get the same bytes. Compilers differ on which '=' ends the folder.
  if (scratch.path().find('=') == std::string::npos) words.push_back("-ffile-prefix-map=" + scratch.path() + "=.simc");
  compiler_.run(words);
  if (!fs::exists(scratch.program())) throw Failure("the C++ compiler made no program; check $CXX");
  if (std::rename(scratch.program().c_str(), program.c_str()) != 0) fail_to_write(program, errno);
}

fs::path Toolchain::build_cached(const std::string& cpp) const {
  std::string contents = fmt::format("{}{}\n{}", compiler_.identity(), fmt::join(arguments("", ""), "\n"),
                                     fingerprint(installation_.runtime));
  for (const auto& header : fs::recursive_directory_iterator(installation_.headers))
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

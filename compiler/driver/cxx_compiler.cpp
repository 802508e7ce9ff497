#include "compiler/driver/cxx_compiler.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "compiler/driver/files.h"
#include "compiler/driver/process.h"

namespace simc {
namespace {

// What GCC, Clang and the linkers say when the machine lets them down, among many lines that would not help.
struct Symptom {
  const char* words;
  const char* cause;
};

constexpr const char* no_memory = "the C++ compiler ran out of memory";
constexpr const char* too_large = "the C++ compiler cannot write its files: File too large";

constexpr auto symptoms = std::to_array<Symptom>({
    {"No space left on device", "the C++ compiler cannot write its files: No space left on device"},
    {"Disk quota exceeded", "the C++ compiler cannot write its files: Disk quota exceeded"},
    {"File size limit exceeded", too_large},
    {"File too large", too_large},
    {"out of memory", no_memory},
    {"memory exhausted", no_memory},
    {"Cannot allocate memory", no_memory},
    {"bad_alloc", no_memory},
    {"failed to map segment", no_memory},
    {"Killed", "the C++ compiler was killed, perhaps for lack of memory"},
    {"cannot find -ltbb", "models link to oneTBB, which is missing; on Debian, install libtbb-dev"},
    {"cannot find -lmetis", "models link to METIS, which is missing; on Debian, install libmetis-dev"},
});

// Such an error quotes the source, which may hold any words.
bool blames_a_line(const std::string& output) {
  for (std::size_t at = 0; (at = output.find(": error: ", at + 1)) != std::string::npos;) {
    const std::size_t before_number = output.find_last_not_of("0123456789", at - 1);
    if (before_number < at - 1 && output[before_number] == ':') return true;
  }
  return false;
}

[[noreturn]] void fail_to_compile(const std::string& compiler, std::string output) {
  if (output.empty()) throw Failure(fmt::format("the C++ compiler '{}' failed, and gave no reason", compiler));
  for (const Symptom& symptom : symptoms) {
    if (output.find(symptom.words) != std::string::npos && !blames_a_line(output)) throw Failure(symptom.cause);
  }
  output.insert(0, "the C++ compiler failed:\n");
  if (output.find("undefined") != std::string::npos) throw MissingSymbols(output);
  throw Failure(output);
}

// By its name, since asking it would take as long as the rest of a cached run.
bool is_gcc(const std::string& word) {
  std::error_code ignored;
  const std::string name = std::filesystem::canonical(find_program(word), ignored).filename().string();
  return name.starts_with("g++") || name.find("-g++") != std::string::npos;
}

// $CXX is a path, or a command with arguments such as "ccache g++".
std::vector<std::string> find_compiler(const std::string& usual) {
  const std::string chosen = environment("CXX");
  if (!find_program(chosen).empty()) return {chosen};
  if (!words_of(chosen).empty()) return words_of(chosen);
  for (const char* name : {usual.c_str(), "c++", "g++", "clang++"}) {
    if (!find_program(name).empty()) return {name};
  }
  return {"c++"};
}

}  // namespace

CxxCompiler::CxxCompiler(const std::string& usual) : command_(find_compiler(usual)) {}

std::string CxxCompiler::identity() const {
  std::string text;
  for (const std::string& word : command_) text += word + " " + fingerprint(find_program(word));
  for (const char* variable : {"CPATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX"})
    text += environment(variable) + "\n";
  return text;
}

// On x86-64, where they were measured, these passes take about a quarter of GCC's time and gain a model nothing. The
// last option saves the model's time: GCC would clear each new entity with an instruction that is slow to start.
std::vector<std::string> CxxCompiler::time_savers() const {
#ifdef __x86_64__
  constexpr bool is_measured = true;
#else
  constexpr bool is_measured = false;
#endif
  if (!is_measured || std::ranges::none_of(command_, is_gcc)) return {};
  return words_of(
      "-fno-schedule-insns2 -fno-expensive-optimizations -fno-gcse -fno-rerun-cse-after-loop -fno-cse-follow-jumps "
      "-fno-crossjumping -fno-tree-tail-merge -fno-dse -fno-ipa-icf -fira-region=one -fno-code-hoisting "
      "-fno-hoist-adjacent-loads -fno-ipa-bit-cp -fno-ipa-vrp -fno-devirtualize -fno-optimize-strlen -fno-tree-slsr "
      "-fno-isolate-erroneous-paths-dereference -fno-lra-remat -fno-ipa-modref -fno-tree-bit-ccp -fno-tree-pta "
      "-mmemset-strategy=vector_loop:512:noalign,libcall:-1:noalign");
}

void CxxCompiler::run(const std::vector<std::string>& arguments) const {
  std::vector<std::string> words = command_;
  words.insert(words.end(), arguments.begin(), arguments.end());
  Finished finished;
  try {
    finished = run_program(words, Language::english);
  } catch (const Failure& failure) {
    if (!find_program(command_[0]).empty()) throw;
    throw Failure(fmt::format("{}; install a C++ compiler, or name one in $CXX", failure.what()));
  }
  // Clang alone limits nesting, to less than a model may have. GCC does not know the option that its message names.
  if (!finished.succeeded && finished.output.find("use -fbracket-depth=") != std::string::npos) {
    words.emplace_back("-fbracket-depth=100000");
    finished = run_program(words, Language::english);
  }
  if (!finished.succeeded) fail_to_compile(command_[0], finished.output);
}

std::string library_argument(const std::string& usual_path, const std::string& name) {
  std::error_code ignored;
  return std::filesystem::exists(usual_path, ignored) ? usual_path : "-l" + name;
}

std::vector<std::string> words_of(const std::string& text) {
  std::vector<std::string> words;
  std::istringstream stream(text);
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

}  // namespace simc

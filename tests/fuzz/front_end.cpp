// Takes a model through every pass of the compiler, and prints what is wrong with it both ways.
#include <algorithm>
#include <array>
#include <cctype>
#include <cstdint>
#include <random>

#include "compiler/analysis/report.h"
#include "compiler/driver/compile.h"
#include "support/encoding.h"
#include "tests/fuzz/fuzz.h"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t largest);

namespace fuzz {
namespace {

bool is_word_letter(char letter) { return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_'; }

// A made-up path could name any file on the machine.
bool includes_only_the_library(std::string_view text) {
  constexpr std::string_view allowed = "include <sim/";
  for (std::size_t at = text.find("include"); at != std::string_view::npos; at = text.find("include", at + 1)) {
    if (!text.substr(at).starts_with(allowed)) return false;
    const std::string_view rest = text.substr(at + allowed.size());
    const std::string_view after_name(std::ranges::find_if_not(rest, is_word_letter), rest.end());
    if (!after_name.starts_with(".sim>\n")) return false;
  }
  return true;
}

// Nearly every change of a byte is a syntax error. These changes often leave a model that the later passes get to see.
class Editor {
 public:
  Editor(std::string text, unsigned seed) : text_(std::move(text)), random_(seed) {}

  std::string edited() {
    using Group = std::vector<std::string_view>;
    static const std::array<Group, 4> alike{{
        {"bool", "char", "unsigned", "int", "long", "float", "double", "string", "ename", "event_id", "vector<int>",
         "map<string, double>", "const int", "void"},
        {"0", "1", "-1", "63", "0.0", "1e308", "NAN", "INFINITY", "INT_MIN", "LONG_MIN", "ULONG_MAX", "'a'", "\"\"",
         "{}", "urand(0, 1)", "sclock()", "self", "ENULL", "lookahead"},
        {"+", "-", "*", "/", "%", "<<", ">>", "&", "&&", "||", "<", "==", "=", "+=", "/=", ","},
        {"hold(1);", "break;", "continue;", "return;", "forward;", "terminate();", "again:", "goto again;",
         "case 7:", "for (;;)", "if (0)", "switch (1)", "wait 1 until mtype(timeout)", "finalize {}"},
    }};
    const auto any_of = [&](const Group& group) { return std::string(group[below(group.size())]); };
    const std::size_t choice = below(8);
    if (choice < 2) {
      const std::string_view old = word();
      const bool is_type = std::ranges::count(alike[0], old) != 0;
      replace(old, is_type ? any_of(alike[0]) : choice == 0 ? any_of(alike[1]) : std::string(word()));
    } else if (choice == 2) {
      const std::string sign = " " + any_of(alike[2]) + " ";
      const std::size_t at = text_.find(sign, below(text_.size()));
      if (at != std::string::npos) text_.replace(at + 1, sign.size() - 2, any_of(alike[2]));
    } else if (choice == 3) {
      const std::string_view old = word();
      replace(old, "(" + std::string(old) + any_of(alike[2]) + any_of(alike[1]) + ")");
    } else if (choice < 7) {
      replace(statement().substr(0, 0), choice == 4 ? any_of(alike[3]) : std::string(statement()));
    } else {
      replace(statement(), "");
    }
    return text_;
  }

 private:
  std::size_t below(std::size_t end) { return random_() % std::max<std::size_t>(end, 1); }

  std::string_view word() {
    auto first = std::find_if(text_.begin() + static_cast<long>(below(text_.size())), text_.end(), is_word_letter);
    while (first != text_.begin() && is_word_letter(first[-1])) --first;
    return {first, std::find_if_not(first, text_.end(), is_word_letter)};
  }

  // What lies between two semicolons.
  std::string_view statement() {
    const std::string_view rest = std::string_view(text_).substr(text_.find(';', below(text_.size())) + 1);
    return rest.substr(0, rest.find(';') + 1);
  }

  void replace(std::string_view part, const std::string& other) {
    text_.replace(static_cast<std::size_t>(part.data() - text_.data()), part.size(), other);
  }

  std::string text_;
  std::minstd_rand random_;
};

}  // namespace

void front_end(std::string_view input) {
  std::string problem;
  std::optional<std::string> text = sim::decode_text(std::string(input), problem);
  if (!text || !includes_only_the_library(*text)) return;
  if (text->find("driver") == std::string::npos) *text += "\nentity driver {} {}\n";

  simc::Compilation compilation(SIMC_SOURCE_DIR "/stdlib", {});
  const bool is_sound = compilation.check_text("model.sim", *text);
  const std::vector<simc::Diagnostic> diagnostics = compilation.diagnostics().sorted();
  require(is_sound != std::ranges::any_of(diagnostics, &simc::Diagnostic::is_error), "a refusal has an error");
  require(sim::is_utf8(simc::render_text(diagnostics)), "messages are in UTF-8");
  require(sim::is_utf8(simc::render_json(diagnostics)), "JSON is in UTF-8");
  if (!is_sound) return;
  require(!compilation.generate().empty(), "there is C++");
  simc::make_report(compilation.program(), compilation.topology(), compilation.facts());
}

}  // namespace fuzz

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t largest,
                                               unsigned seed) {
  if (seed % 5 == 0) return LLVMFuzzerMutate(data, size, largest);
  const std::string text = fuzz::Editor({data, data + size}, seed).edited();
  return text.copy(reinterpret_cast<char*>(data), largest);
}

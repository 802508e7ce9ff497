#include "compiler/syntax/preprocessor.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "compiler/source/limits.h"
#include "compiler/syntax/condition.h"
#include "compiler/syntax/macros.h"
#include "support/encoding.h"

namespace simc {
namespace {

// Maisie's and C's headers, whose contents are built in.
bool is_built_in_header(std::string_view name) {
  const std::initializer_list<std::string_view> headers{"mayc.h",   "maisie.h", "stdio.h",   "stdlib.h", "math.h",
                                                        "limits.h", "assert.h", "stdbool.h", "float.h"};
  return std::ranges::find(headers, name) != headers.end();
}

bool is_system_header(std::string_view name) {
  const std::initializer_list<std::string_view> headers{"string.h", "stdint.h", "stddef.h",
                                                        "time.h",   "ctype.h",  "unistd.h"};
  return std::ranges::find(headers, name) != headers.end() || name.find_first_of("./") == std::string_view::npos;
}

// For characters that come with text pasted from a page or a document, and cannot be told from the right ones by eye.
std::string stray_advice(std::string_view text) {
  const char32_t code = sim::take_utf8(text).value_or(0);
  const auto named = [&](const char* what, const char* remedy) {
    return fmt::format("it is U+{:04X}, {}; {}", static_cast<unsigned>(code), what, remedy);
  };
  if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000)
    return named("a no-break or special space", "type a plain space");
  if (code < ' ' || code == 0xAD || (code >= 0x200B && code <= 0x200F) || code == 0x2060 || code == 0xFEFF)
    return named("which cannot be seen", "delete it");
  if (code >= 0x2018 && code <= 0x201E) return named("a curly quote", "type a straight one");
  return "";
}

using Line = std::span<const Token>;

class Preprocessor {
 public:
  Preprocessor(const PreprocessorOptions& options, Sources& sources, Diagnostics& diagnostics)
      : options_(options),
        sources_(sources),
        diagnostics_(diagnostics),
        macros_(diagnostics),
        library_macros_(diagnostics) {}

  Tokens run(const SourceFile& file) {
    diagnostics_.run_within_limits([&] {
      for (std::string definition : options_.definitions) {
        const std::size_t equals = definition.find('=');
        equals == std::string::npos ? definition.append(" 1") : definition.replace(equals, 1, " ");
        read(*sources_.add("<command line>", "#define " + definition));
      }
      read(file);
    });
    const Location last = output_.empty() ? Location{&file} : output_.back().location;
    output_.push_back({TokenKind::end, "", {last.file, last.offset + last.length, 0}});
    return std::move(output_);
  }

 private:
  struct Conditional {
    Location location;
    bool is_active;
    bool was_taken;  // or can never be, since the one around it is not active
    bool saw_else = false;
  };

  struct Reading {
    const SourceFile& file;
    Macros& macros;
    std::vector<Conditional> conditionals;
    Tokens text;  // since the last directive

    bool is_active() const { return conditionals.empty() || conditionals.back().is_active; }
  };

  void read(const SourceFile& file) {
    // A model's macros do not reach into the library.
    Reading reading{file, file.in_library() ? library_macros_ : macros_, {}, {}};
    const auto [lexed, is_new] = lexed_.try_emplace(&file);
    if (is_new) lexed->second = lex(file);
    const Tokens& tokens = lexed->second;
    count(tokens);
    for (auto start = tokens.begin(); start != tokens.end() && !gave_up_;) {
      const auto end = std::find_if(start, tokens.end(), [](const Token& t) { return t.kind == TokenKind::newline; });
      if (start != end && start->is("#")) {
        flush(reading);
        if (start + 1 != end) obey(reading, start[1], Line(start + 2, end));
      } else if (reading.is_active()) {
        const std::size_t first = reading.text.size();
        reading.text.insert(reading.text.end(), start, end);
        if (start != end) reading.text[first].follows_space = true;
      }
      start = end == tokens.end() ? end : end + 1;
    }
    if (gave_up_) return;
    flush(reading);
    for (const Conditional& open : reading.conditionals) {
      diagnostics_.report(Problem::unmatched_conditional, open.location, {"this has no '#endif'"});
    }
  }

  void count(const Tokens& tokens) {
    for (const Token& token : tokens) {
      tokens_read_ += weight_of({&token, 1});
      if (tokens_read_ > limits::tokens) return give_up(Problem::too_many_tokens, token.location, limits::tokens);
    }
  }

  void give_up(Problem problem, const Location& location, std::size_t limit) {
    diagnostics_.report(problem, location, {std::to_string(limit)});
    gave_up_ = true;
  }

  void flush(Reading& reading) {
    for (Token& token : reading.macros.expand(std::exchange(reading.text, {}))) {
      if (token.kind != TokenKind::open_comment && !sim::is_utf8(token.text)) {
        diagnostics_.report(Problem::not_utf8, token.location);
      } else if (token.kind == TokenKind::stray) {
        diagnostics_.report(Problem::stray_character, token.location, {token.text}).with_fix(stray_advice(token.text));
      } else if (token.kind == TokenKind::open_comment) {
        diagnostics_.report(Problem::open_comment, {token.location.file, token.location.offset, 2});
      } else if (token.kind == TokenKind::open_text) {
        diagnostics_.report(Problem::open_string, token.location);
      }
      output_.push_back(std::move(token));
    }
  }

  void obey(Reading& reading, const Token& directive, Line rest) {
    if (directive.is_one_of({"if", "ifdef", "ifndef"})) {
      const bool holds = reading.is_active() && test(reading, directive, rest);
      reading.conditionals.push_back({directive.location, holds, holds || !reading.is_active()});
    } else if (directive.is_one_of({"elif", "else", "endif"})) {
      continue_conditional(reading, directive, rest);
    } else if (!reading.is_active() || directive.is("line")) {
      return;
    } else if (directive.is("include")) {
      include(reading, directive, rest);
    } else if (directive.is("define")) {
      if (has_name(directive, rest)) reading.macros.define(rest);
    } else if (directive.is("undef")) {
      if (has_name(directive, rest)) reading.macros.undefine(rest[0].text);
    } else if (directive.is("pragma")) {
      if (!rest.empty() && rest[0].is("once")) included_once_.insert(&reading.file);
    } else if (directive.is_one_of({"error", "warning"})) {
      diagnostics_.report(directive.is("error") ? Problem::user_error : Problem::user_warning, directive.location,
                          {spelling_of(rest)});
    } else {
      diagnostics_.report(Problem::unknown_directive, directive.location, {directive.text})
          .suggest(directive.text,
                   {"include", "define", "undef", "ifdef", "ifndef", "elif", "else", "endif", "pragma"});
    }
  }

  bool has_name(const Token& directive, Line rest) {
    if (!rest.empty() && rest[0].kind == TokenKind::word) return true;
    diagnostics_.report(Problem::bad_directive, directive.location,
                        {in_quotes("#" + directive.text) + " needs a name"});
    return false;
  }

  void continue_conditional(Reading& reading, const Token& directive, Line rest) {
    const bool is_end = directive.is("endif");
    if (reading.conditionals.empty() || (reading.conditionals.back().saw_else && !is_end)) {
      diagnostics_.report(Problem::unmatched_conditional, directive.location,
                          {in_quotes("#" + directive.text) + " has no '#if' to belong to"});
    } else if (is_end) {
      reading.conditionals.pop_back();
    } else {
      Conditional& open = reading.conditionals.back();
      open.saw_else = directive.is("else");
      open.is_active = !open.was_taken && (open.saw_else || test(reading, directive, rest));
      open.was_taken = open.was_taken || open.is_active;
    }
  }

  bool test(Reading& reading, const Token& directive, Line rest) {
    if (directive.is_one_of({"ifdef", "ifndef"})) {
      return has_name(directive, rest) && reading.macros.is_defined(rest[0].text) == directive.is("ifdef");
    }
    Tokens tokens;
    for (std::size_t at = 0; at < rest.size(); ++at) {
      tokens.push_back(rest[at]);
      if (!rest[at].is("defined") || at + 1 == rest.size()) continue;
      const bool bracketed = at + 3 < rest.size() && rest[at + 1].is("(") && rest[at + 3].is(")");
      const bool is_defined = reading.macros.is_defined(rest[at + (bracketed ? 2 : 1)].text);
      tokens.back() = {TokenKind::number, is_defined ? "1" : "0", rest[at].location};
      at += bracketed ? 3 : 1;
    }
    return condition_holds(reading.macros.expand(std::move(tokens)), directive.location, diagnostics_);
  }

  void include(Reading& reading, const Token& directive, Line rest) {
    const bool is_macro = !rest.empty() && rest[0].kind == TokenKind::word;
    const std::string written =
        is_macro ? spelling_of(reading.macros.expand({rest.begin(), rest.end()})) : spelling_of(rest);
    const bool is_local = written.starts_with('"') && written.ends_with('"');
    if (written.size() < 3 || !(is_local || (written.starts_with('<') && written.ends_with('>')))) {
      diagnostics_.report(Problem::bad_directive, directive.location, {"'#include' needs \"file\" or <file>"});
      return;
    }
    const std::string name = written.substr(1, written.size() - 2);
    const Location location = rest.front().location.through(rest.back().location);
    if (is_built_in_header(name)) return;
    if (++includes_ > limits::includes) return give_up(Problem::too_many_includes, location, limits::includes);

    std::vector<std::filesystem::path> folders(options_.include_folders.begin(), options_.include_folders.end());
    if (is_local) folders.insert(folders.begin(), std::filesystem::path(reading.file.name()).parent_path());
    folders.push_back(sources_.library_folder());
    for (const std::filesystem::path& folder : folders) {
      if (sources_.exists(folder / name)) return include_file(folder / name, location);
    }
    if (!sim::is_utf8(name)) {
      diagnostics_.report(Problem::not_utf8, location);
      return;
    }
    diagnostics_.report(Problem::include_not_found, location, {name})
        .with_fix(name.find('\\') != std::string::npos ? "write '/' between folders" : "")
        .with_fix(library_file_like(name))
        .with_fix(
            is_local || !is_system_header(name)
                ? ""
                : "remove it: a model cannot use the headers of C or C++, and strings and containers are built in");
  }

  void include_file(const std::filesystem::path& path, const Location& location) {
    std::string problem;
    const SourceFile* file = sources_.load(path, problem);
    if (file == nullptr) {
      diagnostics_.report(Problem::unreadable_file, location, {path.string(), problem});
    } else if (depth_ == limits::include_depth) {
      give_up(Problem::include_too_deep, location, limits::include_depth);
    } else if (!included_once_.contains(file)) {
      ++depth_;
      read(*file);
      --depth_;
    }
  }

  std::vector<std::string> library_files() const {
    std::vector<std::string> names;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(sources_.library_folder() / "sim", ignored)) {
      if (entry.path().has_extension()) names.push_back(("sim" / entry.path().filename()).string());
    }
    std::ranges::sort(names);
    return names;
  }

  // Its folder or its ending may be missing too.
  std::string library_file_like(const std::filesystem::path& typed) const {
    const std::vector<std::string> files = library_files();
    const std::string stem = typed.stem().string();
    const auto stem_of = [](const std::string& file) { return std::filesystem::path(file).stem().string(); };
    auto found = std::ranges::find(files, stem, stem_of);
    if (found == files.end())
      found = std::ranges::find_if(files, [&](const std::string& file) { return is_close(stem, stem_of(file)); });
    return found != files.end() && typed.string().find('\\') == std::string::npos
               ? "did you mean " + in_quotes(*found) + "?"
               : "";
  }

  const PreprocessorOptions& options_;
  Sources& sources_;
  Diagnostics& diagnostics_;
  Macros macros_;
  Macros library_macros_;
  std::set<const SourceFile*> included_once_;
  std::map<const SourceFile*, Tokens> lexed_;
  Tokens output_;
  std::size_t tokens_read_ = 0;
  std::size_t includes_ = 0;
  int depth_ = 0;
  bool gave_up_ = false;
};

}  // namespace

Tokens preprocess(const SourceFile& file, const PreprocessorOptions& options, Sources& sources,
                  Diagnostics& diagnostics) {
  return Preprocessor(options, sources, diagnostics).run(file);
}

}  // namespace simc

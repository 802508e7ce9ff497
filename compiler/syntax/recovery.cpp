// At a syntax error, tries each small edit of the tokens and keeps the one after which parsing gets furthest
// (Burke and Fisher). The edit is both the message and the way to go on to the next mistake.
#include "compiler/syntax/recovery.h"

#include <algorithm>
#include <set>

#include "compiler/syntax/parser.h"

namespace simc {
namespace {

constexpr int most_errors = 20;

// In tokens past the error: how far a trial looks, and how far it must get to be believed.
constexpr std::size_t trial_length = 80;
constexpr std::size_t least_progress = 3;

struct Edit {
  enum class Kind { insert, remove, replace, respell, rename };
  Kind kind;
  std::size_t at;
  Token token;
  std::string description;
};

std::string describe(const Token& token) {
  if (token.kind == TokenKind::end) return "end of the file";
  return (token.kind == TokenKind::type_name ? "type name " : "") + in_quotes(token.text);
}

void apply(const Edit& edit, Tokens& tokens, std::size_t first) {
  const auto place = tokens.begin() + static_cast<std::ptrdiff_t>(edit.at - first);
  if (edit.kind == Edit::Kind::insert) {
    tokens.insert(place, edit.token);
  } else if (edit.kind == Edit::Kind::remove) {
    tokens.erase(place);
  } else {
    *place = edit.token;
  }
}

class Recovery {
 public:
  Recovery(Tokens tokens, Arena& arena, Diagnostics& diagnostics)
      : tokens_(std::move(tokens)), arena_(arena), diagnostics_(diagnostics) {}

  std::optional<std::vector<ast::TopLevel>> run() {
    std::vector<ast::TopLevel> items;
    for (int errors = 0; tokens_[start_].kind != TokenKind::end && errors < most_errors;) {
      ParseResult result = parse_top_level(tokens_, start_, arena_);
      if (result.item) {
        items.push_back(std::move(*result.item));
        start_ = result.next;
      } else {
        recover(result.next);
        ++errors;
      }
    }
    return in_doubt_ || tokens_[start_].kind != TokenKind::end ? std::nullopt : std::optional(std::move(items));
  }

 private:
  void recover(std::size_t error) {
    const std::vector<Edit> edits = possible_edits(error);
    const Edit* best = nullptr;
    std::size_t best_progress = least_progress - 1;
    for (const Edit& edit : edits) {
      const std::size_t progress = try_edit(edit, error);
      if (progress > best_progress) {
        best = &edit;
        best_progress = progress;
      }
      if (progress == trial_length) break;
    }
    if (best == nullptr) return give_up_item(error);
    report(*best);
    in_doubt_ = in_doubt_ || !(best->kind == Edit::Kind::insert && best->token.is(";") && starts_line(best->at));
    apply(*best, tokens_, 0);
  }

  bool starts_line(std::size_t at) const {
    const Location& here = tokens_[at].location;
    return at == 0 || tokens_[at - 1].location.file != here.file || tokens_[at - 1].location.line() != here.line() ||
           tokens_[at].is("}") || tokens_[at].kind == TokenKind::end;
  }

  Location end_of(std::size_t at) const {
    const Location& location = tokens_[at].location;
    return {location.file, location.offset + location.length, 0};
  }

  // The likeliest come first, and win ties.
  std::vector<Edit> possible_edits(std::size_t error) const {
    const Token& found = tokens_[error];
    const Location gap = error == 0 ? found.location : end_of(error - 1);
    std::vector<Edit> edits;
    const auto insert = [&](TokenKind kind, const char* text, const std::string& description) {
      edits.push_back({Edit::Kind::insert, error, {kind, text, gap}, description});
    };

    if (starts_line(error)) insert(TokenKind::sign, ";", "';'");
    for (std::size_t at = std::max(start_ + 2, error) - 2; at <= error; ++at) {
      if (tokens_[at].kind != TokenKind::word || is_keyword(tokens_[at].text)) continue;
      for (const std::string& keyword : keywords()) {
        if (is_close(tokens_[at].text, keyword)) {
          edits.push_back({Edit::Kind::respell, at, {TokenKind::word, keyword, tokens_[at].location}, ""});
        }
      }
    }
    for (const char* sign : {")", "]", ",", ";", "}", "{", "(", ":", "with", "until", "or"}) {
      insert(TokenKind::sign, sign, in_quotes(sign));
    }
    for (std::size_t at = std::max(start_ + 1, error) - 1; at <= error; ++at) {
      if (tokens_[at].kind != TokenKind::word || !is_reserved(tokens_[at].text)) continue;
      edits.push_back({Edit::Kind::rename, at, {TokenKind::word, "name", tokens_[at].location}, ""});
    }
    insert(TokenKind::number, "0", "an expression");
    insert(TokenKind::word, "name", "a name");
    if (found.kind != TokenKind::end) {
      edits.push_back({Edit::Kind::remove, error, {}, ""});
      for (const char* sign : {";", ",", ")", "]", "}", "{", "with"}) {
        edits.push_back({Edit::Kind::replace, error, {TokenKind::sign, sign, found.location}, in_quotes(sign)});
      }
    }
    return edits;
  }

  // How many tokens past the error parsing gets.
  std::size_t try_edit(const Edit& edit, std::size_t error) const {
    const std::size_t end = std::min(tokens_.size() - 1, error + 2 * trial_length);
    Tokens trial(tokens_.begin() + static_cast<std::ptrdiff_t>(start_),
                 tokens_.begin() + static_cast<std::ptrdiff_t>(end));
    trial.push_back(tokens_.back());
    apply(edit, trial, start_);
    const std::size_t base = error - start_ + (edit.kind == Edit::Kind::insert ? 1 : 0);
    Arena scratch;
    std::size_t at = 0;
    while (trial[at].kind != TokenKind::end && at < base + trial_length) {
      const ParseResult result = parse_top_level(trial, at, scratch);
      at = result.next;
      if (!result.item) return std::min(std::max(at, base) - base, trial_length);
    }
    return trial_length;
  }

  void report(const Edit& edit) {
    const Token& found = tokens_[edit.at];
    switch (edit.kind) {
      case Edit::Kind::insert: {
        Diagnostic& diagnostic = diagnostics_.report(Problem::expected, edit.token.location,
                                                     {edit.description + " before " + describe(found)});
        if (edit.token.kind == TokenKind::sign) diagnostic.with_fix("insert " + edit.description);
        break;
      }
      case Edit::Kind::remove:
        diagnostics_.report(Problem::unexpected, found.location, {describe(found)}).with_fix("remove it");
        break;
      case Edit::Kind::replace:
        diagnostics_.report(Problem::expected, found.location, {edit.description + ", not " + describe(found)});
        break;
      case Edit::Kind::respell:
        diagnostics_.report(Problem::unexpected, found.location, {describe(found)})
            .suggest(found.text, {edit.token.text});
        break;
      case Edit::Kind::rename:
        if (misused_words_.insert(found.text).second)
          diagnostics_.report(Problem::reserved_word, found.location, {found.text});
        break;
    }
  }

  // Goes on at the next thing that begins a line in its first column, outside all braces.
  void give_up_item(std::size_t error) {
    in_doubt_ = true;
    const Token& found = tokens_[error];
    const bool is_misused = found.kind == TokenKind::word && misused_words_.contains(found.text);
    if (!is_misused && misused_words_.empty()) {
      diagnostics_.report(Problem::unexpected, found.location, {describe(found)}).with_fix(form_of_statement(error));
    }
    int depth = 0;
    for (; tokens_[start_].kind != TokenKind::end; ++start_) {
      const Token& token = tokens_[start_];
      const bool begins_item = token.location.column() == 1 && token.kind != TokenKind::sign;
      if (start_ > error &&
          ((depth <= 0 && begins_item && tokens_[start_ - 1].is_one_of({";", "}"})) || token.is("entity")))
        return;
      depth += token.is("{") ? 1 : token.is("}") ? -1 : 0;
    }
  }

  // A reminder of the construct that the error lies in.
  std::string form_of_statement(std::size_t error) const {
    for (std::size_t at = error + 1; at-- > start_ && (at == error || !tokens_[at].is(";"));) {
      const Token& token = tokens_[at];
      if (token.is("st")) return "a guard stands in brackets: 'st (condition)'";
      if (token.is("new")) return "write 'new type{arguments}'";
      if (token.is("invoke")) return "write 'invoke receiver with type{fields} after delay;'";
      if (token.is("hold")) return "write 'hold(time);'";
      if (token.is("wait")) return "write 'wait time until { mtype(a) statement or mtype(b) statement }'";
      if (token.is("entity")) return "write 'entity name { parameters } { body }'";
    }
    return "";
  }

  Tokens tokens_;
  Arena& arena_;
  Diagnostics& diagnostics_;
  std::size_t start_ = 0;
  bool in_doubt_ = false;
  std::set<std::string> misused_words_;
};

}  // namespace

std::optional<std::vector<ast::TopLevel>> parse_with_recovery(Tokens tokens, Arena& arena, Diagnostics& diagnostics) {
  return Recovery(std::move(tokens), arena, diagnostics).run();
}

}  // namespace simc

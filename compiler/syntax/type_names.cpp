#include "compiler/syntax/type_names.h"

#include <algorithm>
#include <map>

#include "compiler/source/limits.h"
#include "compiler/syntax/generic_heads.h"

namespace simc {
namespace {

bool is_plain_word(const Token& token) { return token.kind == TokenKind::word && !is_keyword(token.text); }
bool is_name(const Token& token) { return token.kind == TokenKind::word && !is_reserved(token.text); }

class Marker {
 public:
  Marker(const Tokens& tokens, Diagnostics& diagnostics)
      : tokens_(tokens), diagnostics_(diagnostics), nesting_(1), heads_(find_generic_heads(tokens)) {}

  Tokens run() {
    for (; at_ < tokens_.size(); ++at_) {
      Token token = tokens_[at_];
      follow_generics();
      if (token.is("constexpr") && (begins_type(ahead(1)) || ahead(1).is("auto")) && !is_known_type(token.text))
        token.text = "const";
      // 'class' is no keyword, but C++ lets 'struct' stand for it here.
      if (token.is("class") && behind(1).is("enum") && is_name(ahead(1)) && ahead(2).is("{")) token.text = "struct";
      if (is_name(token) && ahead(1).is("<") && names_generic()) {
        open_types_at_ = at_ + 1;
      } else if (is_name(token) && names_type(token)) {
        token.kind = TokenKind::type_name;
      }
      if (token.is("typedef")) nesting_.back().in_typedef = true;
      if (token.kind == TokenKind::sign) follow_sign(token);
      marked_.push_back(std::move(token));
      if (nesting_.size() - 1 > limits::bracket_depth) {
        diagnostics_.report(Problem::nested_too_deep, marked_.back().location, {std::to_string(limits::bracket_depth)});
        return {};
      }
    }
    return std::move(marked_);
  }

 private:
  using Names = std::map<std::string, bool>;  // false where a mistake has hidden a type

  // What lies inside one pair of brackets.
  struct Level {
    char bracket = '{';
    Names names;
    bool in_typedef = false;
    bool holds_fields = false;
    bool holds_type_parameters = false;
    bool takes_message_or_entity = false;
  };

  const Token& ahead(std::size_t distance) const { return tokens_[std::min(at_ + distance, tokens_.size() - 1)]; }
  const Token& behind(std::size_t distance) const {
    return distance <= marked_.size() ? marked_[marked_.size() - distance] : tokens_.back();
  }

  // The library never sees the model's types, even those that come before its #include.
  bool is_known_type(const std::string& word) const {
    const auto outermost = nesting_.rend() - (ahead(0).is_from_library() ? 1 : 0);
    const auto innermost =
        std::find_if(nesting_.rbegin(), outermost, [&](const Level& level) { return level.names.contains(word); });
    if (innermost != outermost) return innermost->names.at(word);
    if (library_types_.contains(word)) return true;
    return std::ranges::any_of(open_heads_, [&](const GenericHead* head) { return head->parameters.contains(word); });
  }

  void follow_generics() {
    while (!open_heads_.empty() && open_heads_.back()->last < at_) open_heads_.pop_back();
    for (; next_head_ < heads_.size() && heads_[next_head_].first <= at_; ++next_head_)
      open_heads_.push_back(&heads_[next_head_]);
  }

  // For a name before a '<'. A function may be defined later or in another file, so what follows must tell: no
  // comparison has only types between its '<' and a '>'.
  bool names_generic() const {
    if (behind(1).is_one_of({"message", "entity", "new", "with", "extends"})) return true;
    if (behind(1).is("(") && behind(2).is_one_of({"mtype", "ctype"})) return true;
    if (behind(1).is(".") && behind(2).is("msg")) return true;
    if (!open_heads_.empty() && open_heads_.back()->name == at_) return true;
    const Token& first = ahead(2);
    if (!begins_type(first) && !(is_name(first) && is_known_type(first.text))) return false;
    const std::size_t length = length_of_type_list(std::span(tokens_).subspan(at_ + 1));
    if (length == 0) return false;
    if (ahead(length + 1).is(")")) return nesting_.back().takes_message_or_entity;
    return ahead(length + 1).is("(") && (behind(1).is(".") || !is_known_type(ahead(0).text));
  }

  bool follows_type() const { return behind(1).kind == TokenKind::type_name || is_type_word(behind(1)); }

  bool declare_type(Level& level, const Token& word) {
    return (&level == nesting_.data() && word.is_from_library() ? library_types_ : level.names)[word.text] = true;
  }

  bool names_type(const Token& word) {
    Level& level = nesting_.back();
    if (level.holds_type_parameters) return for_next_block_[word.text] = true;
    if (behind(1).is_one_of({"struct", "union", "enum"})) return declare_type(innermost_block(), word);
    if (level.in_typedef && ahead(1).is_one_of({";", ",", "["})) return declare_type(level, word);
    if (behind(1).is_one_of({"message", "entity", "new", ".", "with", "extends"})) return false;
    if (level.takes_message_or_entity && ahead(1).is(")")) return false;
    if (!is_known_type(word.text)) return looks_like_type(word);
    const bool is_next_variable = level.bracket == '{' && behind(1).is(",") && ahead(1).is_one_of({";", "="});
    if (!(follows_type() || is_next_variable) || level.holds_fields || (ahead(1).is(":") && ahead(2).is(":")))
      return true;

    // Said once, here, rather than as a syntax error at every use.
    diagnostics_.report(Problem::hidden_type, word.location, {word.text});
    (level.bracket == '(' ? for_next_block_ : level.names)[word.text] = false;
    return false;
  }

  // 'queu jobs;' is a declaration with an unknown type, which the checker can say better than the parser.
  bool looks_like_type(const Token& word) const {
    const bool starts = marked_.empty() || behind(1).is_one_of({";", "{", "}", "(", ",", "const", "param", "shared"});
    if (nesting_.back().bracket == '<') return is_plain_word(word);
    if (!is_plain_word(word) || !starts) return false;
    if (word.is("FILE") && ahead(1).is("*")) return true;
    if (ahead(1).is("<"))
      return is_type_word(ahead(2)) || (is_known_type(ahead(2).text) && ahead(3).is_one_of({">", ","}));
    return is_plain_word(ahead(1)) && ahead(2).is_one_of({";", ",", "=", "[", "(", ")", "}", ":"});
  }

  Level& innermost_block() {
    return *std::find_if(nesting_.rbegin(), nesting_.rend(), [](const Level& level) { return level.bracket == '{'; });
  }

  void follow_sign(Token& sign) {
    if (sign.is_one_of({"(", "[", "{"})) {
      open(sign.text[0]);
    } else if (at_ == open_types_at_) {
      sign.kind = TokenKind::open_types;
      nesting_.push_back({.bracket = '<'});
    } else if (sign.is("<") &&
               (behind(1).kind == TokenKind::type_name || behind(1).is_one_of({"vector", "deque", "map"}))) {
      nesting_.push_back({.bracket = '<', .holds_type_parameters = behind(2).is("struct") && defines_generic()});
    } else if (sign.is_one_of({">", ">>"}) && nesting_.back().bracket == '<') {
      nesting_.pop_back();
      if (sign.is(">>") && nesting_.back().bracket == '<') {
        nesting_.pop_back();
        sign.text.pop_back();
        marked_.push_back(sign);
      }
    } else if (sign.is_one_of({")", "]", "}", ";"})) {
      close(sign.text[0]);
    }
  }

  bool defines_generic() const {
    std::size_t distance = 1;
    while (is_name(ahead(distance)) && ahead(distance + 1).is(",")) distance += 2;
    return ahead(distance + 1).is(">") && ahead(distance + 2).is("{");
  }

  void open(char bracket) {
    Level level{.bracket = bracket};
    if (bracket == '{') {
      level.names.swap(for_next_block_);
      level.holds_fields = behind(1).is_one_of({"struct", ">"}) || behind(2).is_one_of({"struct", "message"});
    } else {
      level.takes_message_or_entity = behind(1).is_one_of({"qsize", "qempty", "qhead", "qelem", "entities"});
    }
    nesting_.push_back(std::move(level));
  }

  // A bracket that was never closed ends with its statement, so that one mistake does not hide every later type.
  void close(char sign) {
    if (sign == ';' || sign == '}') {
      while (nesting_.back().bracket != '{') nesting_.pop_back();
    }
    if (sign == ';') nesting_.back().in_typedef = false;
    if (sign != ';' && nesting_.size() > 1 && (sign == '}') == (nesting_.back().bracket == '{')) nesting_.pop_back();
  }

  const Tokens& tokens_;
  Diagnostics& diagnostics_;
  std::size_t at_ = 0;
  Tokens marked_;
  std::vector<Level> nesting_;
  Names library_types_;  // at file scope
  Names for_next_block_;
  std::vector<GenericHead> heads_;
  std::size_t next_head_ = 0;
  std::vector<const GenericHead*> open_heads_;
  std::size_t open_types_at_ = SIZE_MAX;
};

}  // namespace

bool is_type_word(const Token& token) {
  return token.is_one_of({"bool", "char", "short", "int", "long", "float", "double", "unsigned", "clocktype", "ename",
                          "e_name", "event_id", "string"});
}

bool begins_type(const Token& token) {
  return is_type_word(token) ||
         token.is_one_of({"vector", "deque", "map", "struct", "enum", "message", "const", "signed", "void", "_Bool"});
}

Tokens mark_type_names(const Tokens& tokens, Diagnostics& diagnostics) { return Marker(tokens, diagnostics).run(); }

}  // namespace simc

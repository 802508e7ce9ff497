#include "compiler/syntax/hidden_names.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/syntax/type_names.h"

namespace simc {
namespace {

using Words = std::set<std::string>;

// A word among its neighbours.
class Mention {
 public:
  Mention(const Tokens& tokens, std::size_t at) : tokens_(tokens), at_(at) {}

  const std::string& word() const { return tokens_[at_].text; }

  bool names_entity() const {
    return before(1).is_one_of({"entity", "new", "extends"}) || (before(1).is("(") && before(2).is("entities"));
  }

  bool names_message() const {
    const bool is_asked_for = before(1).is("(") && before(2).is_one_of({"mtype", "ctype", "qsize", "qempty", "qhead"});
    return before(1).is_one_of({"message", "with"}) || (before(1).is(".") && before(2).is("msg")) || is_asked_for;
  }

  bool is_in_common_name_space() const { return !names_entity() && !names_message() && !before(1).is("."); }

  bool defines_entity() const { return before(1).is("entity") && !before(2).is("extern"); }
  bool follows_tag() const { return before(1).is_one_of({"struct", "enum"}); }
  bool defines_type() const { return follows_tag() && after(1).is_one_of({"{", "<"}); }
  bool declares_message() const { return before(1).is("message") && after(1).is_one_of({"{", ";"}); }

  // For a message's declaration.
  Words fields() const {
    Words names;
    for (std::size_t distance = 2; after(1).is("{") && !ends_fields(after(distance)); ++distance) {
      if (after(distance + 1).is_one_of({";", ",", "[", "="})) names.insert(after(distance).text);
    }
    return names;
  }

  // In much code, such as 'f(x)' or 'x < y', neither of these holds.
  bool is_surely_type() const {
    if (after(1).is("{") || (after(1).is("<") && begins_type(after(2))) || before(1).is("const")) return true;
    if (after(1).is("&")) return before(1).is_one_of({"(", ","}) && after(3).is_one_of({")", ","});
    if (after(1).is_one_of({">", ">>"})) return before(1).is_one_of({"<", ","});
    return after(1).kind == TokenKind::word && after(2).is_one_of({";", ",", "=", "[", "(", ")", "{", "}", ":"});
  }

  bool is_surely_no_type() const {
    const bool follows_name = before(1).kind == TokenKind::word && !is_keyword(before(1).text);
    if (follows_name || is_type_word(before(1)) || before(1).is_one_of({"void", ">", ">>", "&"})) return true;
    return after(1).kind == TokenKind::sign && !after(1).is_one_of({"&", "<", "{", ">", ">>", ",", ")", "[", "::"});
  }

 private:
  static bool ends_fields(const Token& token) { return token.is("}") || token.kind == TokenKind::end; }
  const Token& before(std::size_t distance) const { return distance <= at_ ? tokens_[at_ - distance] : tokens_.back(); }
  const Token& after(std::size_t distance) const { return tokens_[std::min(at_ + distance, tokens_.size() - 1)]; }

  const Tokens& tokens_;
  std::size_t at_;
};

// What the library does with names, or what the model does.
struct Usage {
  void note(const Mention& mention) {
    if (mention.defines_entity()) entities.insert(mention.word());
    if (mention.declares_message()) message_fields.try_emplace(mention.word(), mention.fields());
    if (!mention.is_in_common_name_space()) return;
    const bool is_first = mentioned.insert(mention.word()).second;
    if (mention.defines_type()) {
      defined_types.insert(mention.word());
    } else if (mention.follows_tag()) {
      (is_first ? announced_types : used_as_types).insert(mention.word());
    } else if (mention.is_surely_type()) {
      used_as_types.insert(mention.word());
    } else if (mention.is_surely_no_type()) {
      used_otherwise.insert(mention.word());
    }
  }

  bool hides_type(const std::string& name) const {
    if (announced_types.contains(name)) return defined_types.contains(name);
    return used_otherwise.contains(name) && !used_as_types.contains(name);
  }

  Words entities;
  std::map<std::string, Words> message_fields;
  Words mentioned;
  Words defined_types;
  Words announced_types;  // by a 'struct name' that comes before any other mention
  Words used_as_types;
  Words used_otherwise;
};

template <class Visit>
void for_each_mention(std::span<Tokens> files, Visit&& visit) {
  for (Tokens& tokens : files) {
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      if (tokens[at].kind == TokenKind::word && !is_reserved(tokens[at].text)) visit(tokens[at], Mention(tokens, at));
    }
  }
}

// A model may declare one of the library's messages again in order to send it. With other fields, it is another.
bool is_hidden(const Mention& mention, const Usage& library, const Usage& model) {
  const std::string& name = mention.word();
  if (mention.names_entity()) return library.entities.contains(name) && model.entities.contains(name);
  if (mention.names_message()) {
    return library.message_fields.contains(name) && model.message_fields.contains(name) &&
           library.message_fields.at(name) != model.message_fields.at(name);
  }
  return library.defined_types.contains(name) && model.hides_type(name);
}

}  // namespace

void rename_hidden_library_names(std::span<Tokens> files) {
  Usage library;
  Usage model;
  for_each_mention(files, [&](const Token& word, const Mention& mention) {
    (word.is_from_library() ? library : model).note(mention);
  });
  for_each_mention(files, [&](Token& word, const Mention& mention) {
    if (word.is_from_library() && is_hidden(mention, library, model)) word.text.insert(0, "__library_");
  });
}

}  // namespace simc

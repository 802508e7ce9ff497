#include "compiler/syntax/generic_heads.h"

#include <optional>
#include <utility>

#include "compiler/source/limits.h"
#include "compiler/syntax/type_names.h"

namespace simc {
namespace {

// In tokens. It keeps the search linear.
constexpr std::size_t longest_type = 250;

bool is_free_word(const Token& token) { return token.kind == TokenKind::word && !is_reserved(token.text); }

bool is_part_of_type(const Token& token) {
  return is_free_word(token) || begins_type(token) || token.kind == TokenKind::number ||
         token.is_one_of({"<", ">", ">>", ",", "[", "]", "*", "&"});
}

int angles_opened(const Token& token) { return token.is("<") ? 1 : token.is(">") ? -1 : token.is(">>") ? -2 : 0; }

class HeadFinder {
 public:
  explicit HeadFinder(const Tokens& tokens) : tokens_(tokens) {}

  std::optional<GenericHead> head_named_at(std::size_t name) const {
    GenericHead head{name, name};
    std::size_t close = name + 1;
    do {
      if (!is_free_word(at(close + 1))) return std::nullopt;
      head.parameters.insert(at(close + 1).text);
      close += 2;
    } while (at(close).is(","));
    if (!at(close).is(">") || !is_free_word(at(name))) return std::nullopt;

    const Token& before = at(name - 1);
    const Token& after = at(close + 1);
    if (before.is_one_of({"entity", "message"})) {
      if (!after.is_one_of({"{", ";"})) return std::nullopt;
    } else if (const std::optional<std::size_t> start = after.is("(") ? start_of_result(name) : std::nullopt) {
      head.first = *start;
    } else {
      return std::nullopt;
    }
    head.last = end_of_part(close + 1);
    if (before.is("entity") && !at(name - 2).is("extern")) {
      // The body follows the parameters, Maisie's types for them, and the arguments of a base.
      do {
        head.last = end_of_part(head.last + 1);
      } while (at(head.last).is(";") || at(head.last + 1).is("{"));
    }
    return head;
  }

 private:
  const Token& at(std::size_t place) const { return tokens_[std::min(place, tokens_.size() - 1)]; }

  // Where the declaration begins, if nothing but a type stands before the name.
  std::optional<std::size_t> start_of_result(std::size_t name) const {
    std::size_t start = name;
    int depth = 0;
    for (; start > 0 && !at(start - 1).is_one_of({";", "{", "}"}); --start) {
      const Token& token = at(start - 1);
      depth -= angles_opened(token);
      const bool is_operator = depth == 0 && token.kind != TokenKind::word && !token.is("<");
      if (!(is_part_of_type(token) || token.is_one_of({"static", "inline"})) || depth < 0 || is_operator ||
          name - start > longest_type) {
        return std::nullopt;
      }
    }
    const bool is_comparison = at(name - 1).is("<") || at(start).is_one_of({"trace", "after", "at", "near"});
    return start < name && depth == 0 && !is_comparison ? std::optional(start) : std::nullopt;
  }

  // The next ';' outside braces, or the end of the next pair of braces outside round brackets. Nonsense ends it
  // early, so that the search stays linear.
  std::size_t end_of_part(std::size_t place) const {
    for (int depth = 0; at(place).kind != TokenKind::end; ++place) {
      depth += at(place).is_one_of({"{", "("}) ? 1 : at(place).is_one_of({"}", ")"}) ? -1 : 0;
      if ((depth <= 0 && at(place).is_one_of({";", "}"})) || at(place).is("entity") ||
          std::cmp_greater(depth, limits::bracket_depth))
        break;
    }
    return place;
  }

  const Tokens& tokens_;
};

}  // namespace

std::vector<GenericHead> find_generic_heads(const Tokens& tokens) {
  std::vector<GenericHead> heads;
  for (std::size_t name = 1; name + 1 < tokens.size(); ++name) {
    if (!tokens[name + 1].is("<")) continue;
    if (std::optional<GenericHead> head = HeadFinder(tokens).head_named_at(name)) heads.push_back(std::move(*head));
  }
  return heads;
}

std::size_t length_of_type_list(std::span<const Token> tokens) {
  int depth = 0;
  for (std::size_t place = 0; place < std::min(tokens.size(), longest_type) && is_part_of_type(tokens[place]);
       ++place) {
    depth += angles_opened(tokens[place]);
    if (depth <= 0) return depth == 0 ? place + 1 : 0;
  }
  return 0;
}

}  // namespace simc

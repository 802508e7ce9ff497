#include "compiler/syntax/unused_code.h"

#include <map>
#include <set>
#include <utility>

namespace simc {
namespace {

using UsedNames = std::set<std::string>;

// Why each token of a file is there.
class Purposes {
 public:
  explicit Purposes(const Tokens& tokens) : tokens_(tokens), purposes_(tokens.size()) {
    find_functions();
    for (std::size_t at = 0; at + 4 < tokens.size(); ++at) {
      if (!tokens[at].is_from_library()) continue;
      if (tokens[at].is("enum") && tokens[at + 2].is("{")) find_enumerators(at + 2);
      if (tokens[at].is("{")) find_cases(at + 1);
    }
  }

  // Adds each name in use, under the name that the use depends on; under "" if on none.
  void list_uses(std::multimap<std::string, std::string>& uses) const {
    for (std::size_t at = 0; at < tokens_.size(); ++at) {
      if (tokens_[at].kind == TokenKind::word && !purposes_[at].declares && !is_reserved(tokens_[at].text))
        uses.emplace(purposes_[at].serves != nullptr ? purposes_[at].serves->text : "", tokens_[at].text);
    }
  }

  Tokens needed_for(const UsedNames& used) const {
    Tokens kept;
    for (std::size_t at = 0; at < tokens_.size(); ++at) {
      const Purpose& purpose = purposes_[at];
      const auto is_needed = [&](const Token* name) { return name == nullptr || used.contains(name->text); };
      if (is_needed(purpose.serves) && is_needed(purpose.function)) {
        kept.push_back(tokens_[at]);
      } else if (purpose.function != nullptr && purposes_[at - 1].function == nullptr) {
        add_failing_statement(kept, tokens_[at].location);
      }
    }
    return kept;
  }

 private:
  struct Purpose {
    const Token* function = nullptr;  // the name of the function whose body it is in
    const Token* serves = nullptr;    // that, or the enumerator of its case
    bool declares = false;
  };

  // If an emptied function is called after all, that must not go unnoticed.
  static void add_failing_statement(Tokens& tokens, const Location& location) {
    using enum TokenKind;
    for (const auto& [kind, text] : {std::pair{word, "assert"}, {sign, "("}, {number, "0"}, {sign, ")"}, {sign, ";"}})
      tokens.push_back({kind, text, location});
  }

  // The token before the bracket that the one at this place closes.
  std::size_t before_opening(std::size_t at, std::string_view opening) const {
    const std::string& closing = tokens_[at].text;
    for (int depth = 0; at > 1; --at) {
      depth += tokens_[at].is(closing) ? 1 : tokens_[at].is(opening) ? -1 : 0;
      if (depth == 0) break;
    }
    return at - 1;
  }

  std::size_t closing_brace(std::size_t at) const {
    for (int depth = 0; at + 1 < tokens_.size(); ++at) {
      depth += tokens_[at].is("{") ? 1 : tokens_[at].is("}") ? -1 : 0;
      if (depth == 0) break;
    }
    return at;
  }

  // Those at file scope and in structs. An entity's own are left alone.
  void find_functions() {
    bool is_in_struct_heading = false;
    for (std::size_t at = 2; at < tokens_.size(); ++at) {
      if (!tokens_[at].is_from_library()) continue;
      if (tokens_[at - 2].is("struct")) is_in_struct_heading = tokens_[at].is_one_of({"{", "<"});
      if (!tokens_[at].is("{") || std::exchange(is_in_struct_heading, false)) continue;
      const std::size_t close = closing_brace(at);
      if (tokens_[at - 1].is(")")) {
        std::size_t name = before_opening(at - 1, "(");
        if (name > 0 && tokens_[name].is(">")) name = before_opening(name, "<");
        if (tokens_[name].kind == TokenKind::word) {
          purposes_[name].declares = true;
          while (++at < close) purposes_[at] = {&tokens_[name], &tokens_[name]};
        }
      }
      at = close;
    }
  }

  // The first is what every variable starts as.
  void find_enumerators(std::size_t open) {
    const std::size_t close = closing_brace(open);
    for (std::size_t at = open + 1; at < close; ++at)
      purposes_[at].declares = tokens_[at - 1].is(",") && tokens_[at + 1].is_one_of({",", "}"});
  }

  // Only at the start of a switch, where nothing can fall into one.
  void find_cases(std::size_t at) {
    while (at + 3 < tokens_.size() && tokens_[at].is("case") && tokens_[at + 1].text.starts_with("__") &&
           tokens_[at + 3].is("return")) {
      const Token* enumerator = &tokens_[at + 1];
      for (bool has_ended = false; !has_ended && at < tokens_.size(); ++at) {
        purposes_[at].serves = enumerator;
        has_ended = tokens_[at].is(";");
      }
    }
  }

  const Tokens& tokens_;
  std::vector<Purpose> purposes_;
};

UsedNames names_in_use(const std::multimap<std::string, std::string>& uses) {
  UsedNames used;
  for (std::vector<std::string> pending{""}; !pending.empty();) {
    const std::string name = std::move(pending.back());
    pending.pop_back();
    if (!used.insert(name).second) continue;
    const auto [first, end] = uses.equal_range(name);
    for (auto use = first; use != end; ++use) pending.push_back(use->second);
    // The checker makes these calls itself.
    if (name == "fprintf") pending.emplace_back("write");
    if (uses.contains(name + "_or_nan_")) pending.push_back(name + "_or_nan_");
  }
  return used;
}

}  // namespace

void remove_unused_library_code(std::span<Tokens> files) {
  std::vector<Purposes> purposes;
  std::multimap<std::string, std::string> uses;
  for (const Tokens& tokens : files) purposes.emplace_back(tokens).list_uses(uses);
  const UsedNames used = names_in_use(uses);
  for (std::size_t index = 0; index < files.size(); ++index) files[index] = purposes[index].needed_for(used);
}

}  // namespace simc

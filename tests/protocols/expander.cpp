#include "tests/protocols/expander.h"

#include <algorithm>
#include <sstream>
#include <stdexcept>
#include <utility>

namespace test {
namespace {

// Among this many rules or more, each model has its favourites, so that rare things meet.
constexpr std::size_t many_rules = 8;

bool is_word_letter(char letter) { return std::isalnum(letter) != 0 || letter == '_'; }

std::string_view take(std::string_view& text, std::size_t count) {
  const std::string_view taken = text.substr(0, count);
  text.remove_prefix(taken.size());
  return taken;
}

std::string take_word(std::string_view& text) {
  return std::string(
      take(text, static_cast<std::size_t>(std::ranges::find_if_not(text, is_word_letter) - text.begin())));
}

// Takes the sign only if a word follows it.
bool take_sign(std::string_view& text, char sign) {
  return text.size() > 1 && text[0] == sign && is_word_letter(text[1]) && !take(text, 1).empty();
}

// After a hole that gives no text.
std::string skip_space(std::string_view& text) {
  take(text, text.find_first_not_of(" \n"));
  return "";
}

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  std::istringstream stream{std::string(text)};
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

}  // namespace

Expander::Expander(const Grammar& grammar, unsigned seed) : grammar_(grammar), random_(sim::Random::Seed(seed), 1) {
  if (grammar.contains("awkward_names")) awkward_names_ = split_words(grammar.at("awkward_names").at(0).text);
  for (std::size_t left = awkward_names_.size(); left > 1; --left)
    std::swap(awkward_names_[left - 1], awkward_names_[below(left)]);
  for (const auto& [symbol, rules] : grammar) {
    for (const Rule& rule : rules)
      weights_[&rule] = static_cast<std::size_t>(rule.weight) << (rules.size() < many_rules ? 2 : below(4));
  }
}

std::optional<std::string> Expander::expand(const std::string& symbol, const std::string& sort) {
  std::vector<const Rule*> choices;
  std::size_t total = 0;
  bool is_known = false;
  const std::string with_sort = symbol + ":" + sort;
  for (const std::string& key : {symbol, with_sort}) {
    if (!grammar_.contains(key)) continue;
    is_known = true;
    for (const Rule& rule : grammar_.at(key)) {
      if (allows(rule, nesting_[symbol])) total += weights_[choices.emplace_back(&rule)];
    }
  }
  if (!is_known) throw std::runtime_error("the grammar has no rules for " + with_sort);

  const std::size_t facts_before = facts_.size();
  while (!choices.empty()) {
    auto chosen = choices.begin();
    for (std::size_t drawn = below(total); drawn >= weights_[*chosen]; ++chosen) drawn -= weights_[*chosen];
    Kept kept{{"T", sort}};
    ++nesting_[symbol];
    std::optional<std::string> text = fill((*chosen)->text, kept);
    --nesting_[symbol];
    if (text) {
      rules_used_.insert(*chosen);
      return text;
    }
    facts_.resize(facts_before);
    total -= weights_[*chosen];
    choices.erase(chosen);
  }
  return std::nullopt;
}

std::optional<std::string> Expander::fill(std::string_view text, Kept& kept) {
  std::string filled;
  while (!text.empty()) {
    const char letter = take(text, 1)[0];
    if (letter == '{' || letter == '}') follow_brace(letter == '{');
    const std::optional<std::string> part = letter == '$'   ? fill_hole(text, kept)
                                            : letter == '`' ? choose_word(text, kept)
                                            : letter == '@' ? name_of_role(text)
                                                            : std::string(1, letter);
    if (!part) return std::nullopt;
    filled += *part;
  }
  return filled;
}

std::optional<std::string> Expander::fill_hole(std::string_view& text, Kept& kept) {
  if (take_sign(text, '?')) {
    const std::string symbol = take_word(text);
    return grammar_.contains(symbol) ? expand(symbol) : "";
  }
  if (!is_word_letter(text.at(0))) {
    const char sign = take(text, 1)[0];
    if (sign == '+' || sign == '-') {
      facts_.push_back({Fact::Kind::trait, take_word(text), "", sign == '+'});
    } else {
      follow_brace(sign == '(');
    }
    return sign == ')' ? "" : skip_space(text);
  }
  const std::string word = take_word(text);
  if (word.size() == 1) {
    if (!take_sign(text, '=')) return kept.at(word);
    const std::optional<std::string> value = fill_hole(text, kept);
    if (!value) return std::nullopt;
    kept[word] = *value;
    return skip_space(text);
  }
  if (word == "name") return new_name("", "v" + std::to_string(names_given_[""]));
  if (word == "variable" || word == "constant") return declare(text, kept, word == "variable");
  std::string sort = take_sign(text, ':') ? take_word(text) : "";
  if (sort.size() == 1) sort = kept.at(sort);
  return word == "readable" || word == "writable" ? choose_variable(sort, word == "writable") : expand(word, sort);
}

std::optional<std::string> Expander::declare(std::string_view& text, Kept& kept, bool is_writable) {
  std::size_t end = 1;
  for (int open = 1; open > 0; ++end) open += text.at(end) == '(' ? 1 : text[end] == ')' ? -1 : 0;
  const std::optional<std::string> inside = fill(take(text, end).substr(1, end - 2), kept);
  if (!inside) return std::nullopt;
  const std::size_t comma = inside->find(", ");
  facts_.push_back({Fact::Kind::variable, inside->substr(comma + 2), inside->substr(0, comma), is_writable});
  return skip_space(text);
}

std::optional<std::string> Expander::choose_word(std::string_view& text, Kept& kept) {
  const std::vector<std::string> words = split_words(take(text, text.find('`')));
  take(text, 1);
  return fill(words[below(words.size())], kept);
}

std::string Expander::name_of_role(std::string_view& text) {
  std::string space;
  std::string role = take_word(text);
  if (take_sign(text, ':')) space = std::exchange(role, take_word(text));
  if (!roles_.contains(role)) roles_[role] = new_name(space, role);
  return roles_[role];
}

// Every space begins with the same names, so that they clash wherever the language lets them.
std::string Expander::new_name(const std::string& space, const std::string& plain) {
  const std::size_t number = names_given_[space]++;
  return has("awkward") && number < awkward_names_.size() ? awkward_names_[number] : plain;
}

// The newest is the likeliest, and hides an older one of the same text.
std::optional<std::string> Expander::choose_variable(const std::string& sort, bool must_be_writable) {
  std::vector<std::string> choices;
  std::set<std::string> seen;
  for (std::size_t index = facts_.size(); index-- > 0;) {
    const Fact& fact = facts_[index];
    if (fact.kind == Fact::Kind::variable && fact.sort == sort && seen.insert(fact.text).second &&
        (fact.holds || !must_be_writable))
      choices.push_back(fact.text);
  }
  if (choices.empty()) return std::nullopt;
  return choices[below(3) == 0 ? 0 : below(choices.size())];
}

void Expander::follow_brace(bool opens) {
  if (opens) return facts_.push_back({Fact::Kind::brace});
  while (facts_.at(facts_.size() - 1).kind != Fact::Kind::brace) facts_.pop_back();
  facts_.pop_back();
}

bool Expander::has(const std::string& trait) const {
  const auto newest = std::find_if(facts_.rbegin(), facts_.rend(), [&](const Fact& fact) {
    return fact.kind == Fact::Kind::trait && fact.text == trait;
  });
  return newest != facts_.rend() && newest->holds;
}

bool Expander::allows(const Rule& rule, int nesting) const {
  return nesting < rule.nesting_limit &&
         std::ranges::all_of(rule.traits, [this](const auto& trait) { return has(trait.first) == trait.second; });
}

}  // namespace test

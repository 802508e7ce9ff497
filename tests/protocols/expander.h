// Makes text from a grammar, from left to right. A rule's text is copied, except for these:
//
//   $symbol, $symbol:sort    one of the symbol's rules; in it, $T is the sort
//   $?symbol                 the same, or nothing if the grammar lacks the symbol
//   $x=symbol                the same, but kept under a single letter; $x then gives it, and x can stand for a sort
//   `one two three`          one of the words
//   $+trait, $-trait         turns a trait on or off
//   $variable(sort, text)    brings something into sight that can be written, or with $constant, only read
//   $writable:sort           one of those, as is $readable:sort
//   $name                    a new name
//   @role                    the same name wherever the role appears; its first use may be @space:role
//
// Traits and variables last to the end of the braces around them. $( and $) are braces that are not copied. A rule that
// wants a variable when none is in sight gives way to another.
#pragma once

#include <optional>
#include <set>
#include <string_view>

#include "runtime/model/random.h"
#include "tests/protocols/grammar.h"

namespace test {

class Expander {
 public:
  // While the trait 'awkward' is on, names come from the words of the symbol 'awkward_names'.
  Expander(const Grammar& grammar, unsigned seed);

  std::optional<std::string> expand(const std::string& symbol, const std::string& sort = "");

  // Those that have been expanded in full.
  const std::set<const Rule*>& rules_used() const { return rules_used_; }

 private:
  struct Fact {
    enum class Kind { brace, trait, variable } kind;
    std::string text;
    std::string sort;
    bool holds = false;  // the trait is on, or the variable can be written
  };

  using Kept = std::map<std::string, std::string>;

  std::optional<std::string> fill(std::string_view text, Kept& kept);

  // These read on from the start of 'text'.
  std::optional<std::string> fill_hole(std::string_view& text, Kept& kept);
  std::optional<std::string> declare(std::string_view& text, Kept& kept, bool is_writable);
  std::optional<std::string> choose_word(std::string_view& text, Kept& kept);
  std::string name_of_role(std::string_view& text);

  std::string new_name(const std::string& space, const std::string& plain);
  std::optional<std::string> choose_variable(const std::string& sort, bool must_be_writable);
  void follow_brace(bool opens);
  bool has(const std::string& trait) const;
  bool allows(const Rule& rule, int nesting) const;
  std::size_t below(std::size_t count) { return random_.bits() % count; }

  const Grammar& grammar_;
  sim::Random random_;
  std::map<const Rule*, std::size_t> weights_;
  std::set<const Rule*> rules_used_;
  std::map<std::string, int> nesting_;
  std::vector<Fact> facts_;
  std::vector<std::string> awkward_names_;
  std::map<std::string, std::size_t> names_given_;  // in each space
  std::map<std::string, std::string> roles_;
};

}  // namespace test

// The rules that random models are made from, as the files grammar/*.rules give them:
//
//   # A comment.
//   symbol:
//     | text, which goes on
//       over further lines
//     | [3 waits !promises <2] text
//
// The brackets hold a weight, traits that must or must not be in force, and a limit on how often the symbol may
// already be nested in itself. 'symbol:sort' has rules for one sort of value, besides those that 'symbol' has for all.
// expander.h says what the text may hold.
#pragma once

#include <climits>
#include <map>
#include <string>
#include <vector>

namespace test {

struct Rule {
  std::string text;
  int weight = 1;
  int nesting_limit = INT_MAX;
  std::map<std::string, bool> traits;
};

using Grammar = std::map<std::string, std::vector<Rule>>;

// Adds the folder's rules to those that 'grammar' has.
Grammar read_grammar(const std::string& folder, Grammar grammar = {});

}  // namespace test

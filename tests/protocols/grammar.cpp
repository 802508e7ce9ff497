#include "tests/protocols/grammar.h"

#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>
#include <stdexcept>

namespace test {
namespace {

Rule read_rule(const std::string& text) {
  if (!text.starts_with('[')) return {text};
  const std::size_t end = text.find(']');
  Rule rule{text.substr(std::min(end + 2, text.size()))};
  std::istringstream words(text.substr(1, end - 1));
  for (std::string word; words >> word;) {
    if (std::isdigit(word[0]) != 0) {
      rule.weight = std::stoi(word);
    } else if (word[0] == '<') {
      rule.nesting_limit = std::stoi(word.substr(1));
    } else {
      rule.traits[word.substr(word[0] == '!' ? 1 : 0)] = word[0] != '!';
    }
  }
  return rule;
}

void read_rules(const std::filesystem::path& path, Grammar& grammar) {
  std::ifstream file(path);
  std::vector<Rule>* rules = nullptr;
  for (std::string line; std::getline(file, line);) {
    const std::size_t indent = line.find_first_not_of(' ');
    if (indent == std::string::npos || line[0] == '#') continue;
    if (indent == 0 && line.ends_with(':')) {
      rules = &grammar[line.substr(0, line.size() - 1)];
    } else if (rules != nullptr && line.starts_with("  |")) {
      rules->push_back(read_rule(line.substr(std::min(indent + 2, line.size()))));
    } else if (rules != nullptr && !rules->empty() && indent > 2) {
      rules->back().text += "\n" + line.substr(indent);
    } else {
      throw std::runtime_error(path.string() + ": this is no symbol and no rule: " + line);
    }
  }
}

}  // namespace

Grammar read_grammar(const std::string& folder, Grammar grammar) {
  // Sorted, since the order of the rules decides what a seed gives.
  const std::set<std::filesystem::path> paths{std::filesystem::directory_iterator(folder), {}};
  for (const std::filesystem::path& path : paths) {
    if (path.extension() == ".rules") read_rules(path, grammar);
  }
  return grammar;
}

}  // namespace test

// Gives each use of a name its own: "wait", "wait #2", "wait #3".
#pragma once

#include <map>
#include <set>
#include <string>

#include "support/record_tables.h"

namespace sim {

class DistinctNames {
 public:
  enum class Case : unsigned char { counts, is_ignored };

  explicit DistinctNames(Case rule = Case::counts) : rule_(rule) {}

  std::string take(const std::string& name) {
    std::size_t& uses = uses_[name];
    while (true) {
      std::string candidate = ++uses == 1 ? name : name + " #" + std::to_string(uses);
      if (taken_.insert(rule_ == Case::counts ? candidate : in_lower_case(candidate)).second) return candidate;
    }
  }

 private:
  Case rule_;
  std::map<std::string, std::size_t> uses_;
  std::set<std::string> taken_;
};

}  // namespace sim

// Entities that have been joined into groups, each led by its first member.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace sim {

class Groups {
 public:
  explicit Groups(std::size_t count) : leaders_(count) { std::iota(leaders_.begin(), leaders_.end(), 0); }

  unsigned leader_of(unsigned id) {
    while (leaders_[id] != id) id = leaders_[id] = leaders_[leaders_[id]];
    return id;
  }

  void join(unsigned a, unsigned b) {
    a = leader_of(a);
    b = leader_of(b);
    leaders_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<unsigned> leaders_;
};

}  // namespace sim

// Ranks form a binary tree under rank 0. News and output travel along its edges, so no rank has more than three
// others to tell or to hear from.
#pragma once

#include <vector>

namespace sim {

inline int parent_rank(int rank) { return (rank - 1) / 2; }

inline std::vector<int> child_ranks(int rank, int ranks) {
  std::vector<int> children;
  for (const int child : {2 * rank + 1, 2 * rank + 2}) {
    if (child < ranks) children.push_back(child);
  }
  return children;
}

}  // namespace sim

// What workers tell each other without waiting for a round. Each rank passes on whatever is new to it.
#pragma once

#include <bit>
#include <vector>

#include "runtime/core/keys.h"
#include "runtime/transport/rank_tree.h"

namespace sim {

struct News {
  EventKey end = no_limit;
  unsigned long round = 0;  // the latest that any worker has joined
  EventKey offer = never;   // the least in that round

  // A protocol that never asks about the coming round should not pay for word of it.
  bool rounds_are_watched = false;

  void merge(const News& other) {
    end = std::min(end, other.end);
    if (other.round >= round) offer = other.round > round ? other.offer : std::min(offer, other.offer);
    round = std::max(round, other.round);
    rounds_are_watched = rounds_are_watched || other.rounds_are_watched;
  }
};

class NewsSpreader {
 public:
  NewsSpreader(int rank, int ranks) : most_offers_(static_cast<int>(std::bit_width(static_cast<unsigned>(ranks)))) {
    if (rank != 0) neighbours_.push_back({parent_rank(rank)});
    for (const int child : child_ranks(rank, ranks)) neighbours_.push_back({child});
  }

  const News& known() const { return known_; }

  // Calls tell(rank, news) for each neighbour that may lack something. 'source' is this rank or a neighbour.
  template <class Tell>
  void learn(const News& news, int source, Tell&& tell) {
    known_.merge(news);
    for (Neighbour& neighbour : neighbours_) {
      if (neighbour.knows.round < known_.round) neighbour.offers = 0;
      if (neighbour.rank == source) neighbour.knows.merge(news);
      if (!is_behind(neighbour)) continue;
      neighbour.knows = known_;
      ++neighbour.offers;
      tell(neighbour.rank, known_);
    }
  }

 private:
  struct Neighbour {
    int rank;
    News knows;
    int offers = 0;  // passed to it in this round
  };

  bool is_behind(const Neighbour& neighbour) const {
    const News& knows = neighbour.knows;
    if (known_.end < knows.end || knows.rounds_are_watched != known_.rounds_are_watched) return true;
    return known_.rounds_are_watched &&
           (knows.round < known_.round || (known_.offer < knows.offer && neighbour.offers < most_offers_));
  }

  std::vector<Neighbour> neighbours_;
  News known_;

  // Offers in a random order improve about this often. The limit holds the worst order to the same cost.
  int most_offers_;
};

}  // namespace sim

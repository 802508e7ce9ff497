#include "runtime/transport/news.h"

#include <algorithm>
#include <catch2/catch.hpp>
#include <deque>
#include <tuple>

namespace sim {
namespace {

class Crowd {
 public:
  explicit Crowd(int size) : sent(static_cast<std::size_t>(size)) {
    for (int rank = 0; rank < size; ++rank) ranks.emplace_back(rank, size);
  }

  // Returns once it has gone as far as it will.
  void tell(int rank, const News& news) {
    std::deque<std::tuple<int, int, News>> on_the_way{{rank, rank, news}};
    for (; !on_the_way.empty(); on_the_way.pop_front()) {
      const int to = std::get<1>(on_the_way.front());
      ranks[static_cast<std::size_t>(to)].learn(std::get<2>(on_the_way.front()), std::get<0>(on_the_way.front()),
                                                [&](int next, const News& known) {
                                                  ++sent[static_cast<std::size_t>(to)];
                                                  on_the_way.emplace_back(to, next, known);
                                                });
    }
  }

  std::vector<NewsSpreader> ranks;
  std::vector<int> sent;
};

TEST_CASE("news reaches all of 1024 ranks, and costs each a few messages in a round") {
  Crowd crowd(1024);
  crowd.tell(700, {.round = 1, .offer = EventKey{5}});
  CHECK(std::ranges::max(crowd.sent) == 0);

  crowd.tell(700, {.rounds_are_watched = true});
  CHECK(std::ranges::all_of(crowd.ranks, [](const NewsSpreader& rank) { return rank.known().offer.time == 5; }));

  // The worst order: each offer is better than the last.
  std::ranges::fill(crowd.sent, 0);
  for (int rank = 0; rank < 1024; ++rank) crowd.tell(rank, {.round = 2, .offer = EventKey{2000.0 - rank}});
  CHECK(std::ranges::max(crowd.sent) <= 3 * 11);

  crowd.tell(3, {.end = EventKey{9}});
  CHECK(std::ranges::all_of(
      crowd.ranks, [](const NewsSpreader& rank) { return rank.known().round == 2 && rank.known().end.time == 9; }));
}

}  // namespace
}  // namespace sim

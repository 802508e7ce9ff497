// The yardstick's two models with no event set, which each peer's driver supplies. They draw the yardstick's own cheap
// random numbers, so that a peer is timed on its scheduling alone.
#pragma once

#include <queue>
#include <vector>

#include "../hand_written.h"

// Both peers keep time in whole ticks.
constexpr double ticks_per_unit = 1e9;

inline std::uint64_t to_ticks(double time) { return static_cast<std::uint64_t>(time * ticks_per_unit); }

class Phold {
 public:
  Phold(int count, double remote, double least) : nodes_(count), remote_(remote), least_(least) {
    for (int n = 0; n < count; n++) nodes_[n].random.state = n * 0xd1342543de82ef95;
  }

  std::uint64_t delay(int node) { return to_ticks(least_ + nodes_[node].random.exponential(1)); }

  // Counts an arrival, and says where the message goes next.
  int hop(int node) {
    Random& random = nodes_[node].random;
    nodes_[node].hops++;
    return random.uniform() < remote_ ? static_cast<int>(random.uniform() * static_cast<double>(nodes_.size())) : node;
  }

  void report() const {
    long total = 0;
    for (const Node& node : nodes_) total += node.hops;
    std::printf("hops = %ld\n", total);
  }

 private:
  struct Node {
    Random random;
    long hops;
  };

  std::vector<Node> nodes_;
  double remote_;
  double least_;
};

class SingleServer {
 public:
  explicit SingleServer(long customers) : to_come_(customers) {}

  std::uint64_t gap() { return to_ticks(arrivals_.exponential(1 / 0.9)); }
  std::uint64_t service() { return to_ticks(services_.exponential(1)); }
  bool expects_more() const { return to_come_ > 0; }
  std::size_t present() const { return line_.size(); }

  void arrive(std::uint64_t now) {
    line_.push(now);
    to_come_--;
  }

  void depart(std::uint64_t now) {
    stay_ += static_cast<double>(now - line_.front());
    line_.pop();
    served_++;
  }

  void report() const {
    std::printf("served = %ld\nmean stay = %.10g\n", served_, stay_ / ticks_per_unit / static_cast<double>(served_));
  }

 private:
  Random arrivals_{1};
  Random services_{0xd1342543de82ef95};
  std::queue<std::uint64_t> line_;
  long to_come_;
  long served_ = 0;
  double stay_ = 0;
};

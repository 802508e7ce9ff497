// All that the runtime asks of MPI. Nothing here waits, and only one thread may call at a time.
//
// The implementation is a module that is loaded only under a launcher, so other runs never touch MPI's libraries.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace sim {

using Bytes = std::vector<char>;

class Network {
 public:
  // Messages from one rank to another keep their order within a channel.
  enum class Channel { direct, scatter, run };
  static constexpr int any_rank = -1;

  // Must be commutative and associative.
  using Merge = void (*)(void* into, const void* other);

  // Ends MPI, with all the other ranks.
  virtual ~Network() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;

  // Adds up the counts of the ranks that share this machine. It does wait for them.
  virtual void sum_on_machine(std::span<int> counts) = 0;

  // Returns a ticket.
  virtual unsigned long send(int rank, Channel channel, Bytes message) = 0;

  // Whether the receivers have begun to take this message and all that this rank sent before it.
  virtual bool is_taken(unsigned long ticket) = 0;

  // Returns whether a whole message has come, and if so sets 'rank' to its sender. While is_receiving(), it goes on
  // with the message that it has begun to take.
  virtual bool receive(int& rank, Channel channel, Bytes& message) = 0;
  virtual bool is_receiving() const = 0;

  // One reduction at a time. Its result replaces 'value'.
  virtual void start_reduction(void* value, std::size_t size, Merge merge) = 0;
  virtual bool is_reduced() = 0;

  template <class T>
  void start_reduction(T& value) {
    start_reduction(&value, sizeof value, [](void* into, const void* other) {
      // MPI does not promise to align its copies.
      T merged;
      T addition;
      __builtin_memcpy(&merged, into, sizeof(T));
      __builtin_memcpy(&addition, other, sizeof(T));
      merged.merge(addition);
      __builtin_memcpy(into, &merged, sizeof(T));
    });
  }
};

// The module's one entry. Null if this MPI cannot be called from several threads in turn.
extern "C" Network* simc_start_mpi();

}  // namespace sim

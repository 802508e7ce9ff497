// How an experiment talks to a process that does its runs.
//
// It sends a batch of orders down a socket. The process writes each run's record to a pipe as the run ends, so that
// none is lost if a later run is killed. When it has done the batch, or as much as is fair to the other processes, it
// says so with one byte on the socket. The experiment need not wake before that.
#pragma once

#include <cstddef>
#include <cstdint>

namespace sim::channel {

constexpr int frame_descriptor = 3;
constexpr int order_descriptor = 4;

// A batch is its size in bytes, and then for each run this and its parameters.
struct Order {
  std::uint64_t number;  // from 1
  std::uint64_t seed;
  std::uint64_t draws_charts;
};

// On the pipe, each is followed by a size and that many bytes. After the last record the process ends.
enum class Frame : unsigned char { printed, errors, record, last_record };
constexpr std::size_t frame_heading = sizeof(Frame) + sizeof(std::size_t);

}  // namespace sim::channel

// The threads that model code runs on. They have large stacks, since a model may nest calls 10,000 deep.
#pragma once

#include <functional>

namespace sim {

// Comes before any thread is started. 'largest_frame' is the most stack that one of the model's calls takes.
void prepare_threads(std::size_t largest_frame);

// For each of so many threads that run together. It is less under a limit on address space, so that the stacks leave
// nearly all of that to the model.
std::size_t stack_size_for(int threads);

// Runs task(first) to task(last - 1), each on a new thread, and 'meanwhile' on this one. Returns when all have.
void run_on_threads(int first, int last, const std::function<void(int)>& task, const std::function<void()>& meanwhile);

std::size_t own_stack_size();
bool has_full_stack();

// Calls on this thread must not go below this address.
const char* stack_floor();

}  // namespace sim

// The threads that model code runs on. They have large stacks, since a model may nest calls 10,000 deep.
#pragma once

#include <functional>

namespace sim {

// The cores that this process may use.
int available_cores();

// Runs task(first) to task(last - 1), each on a new thread, and 'meanwhile' on this one. Returns when all have.
void run_on_threads(int first, int last, const std::function<void(int)>& task, const std::function<void()>& meanwhile);

std::size_t own_stack_size();

// Calls on this thread must not go below this address.
const char* stack_floor();

}  // namespace sim

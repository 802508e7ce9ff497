// Runs other programs. Arguments go to them as they are, never through a shell.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace simc {

// Something outside the model went wrong.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Finished {
  bool succeeded = false;
  std::string output;  // both streams
};

// Throws Failure if the program cannot be started.
Finished run_program(const std::vector<std::string>& command);

// The program takes the place of this process.
[[noreturn]] void become_program(const std::vector<std::string>& command);

// The compiler's passes recurse as deep as a model nests, which for a long sum or chain of 'else if' is far.
void run_with_large_stack(const std::function<void()>& task);

}  // namespace simc

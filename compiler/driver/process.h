// Runs other programs. Arguments go to them as they are, never through a shell.
#pragma once

#include <sys/types.h>

#include <cstdio>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace simc {

// Something outside the model went wrong.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A program whose two streams are read as one. It is killed if it has not been waited for.
class Running {
 public:
  // Throws Failure if the program cannot be started.
  explicit Running(std::vector<std::string> command);
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;
  ~Running();

  // With its newline. Returns false at the end.
  bool read_line(std::string& line);

  // Its exit status, as a shell gives it.
  int wait();

 private:
  pid_t child_ = 0;
  std::FILE* output_ = nullptr;
  std::optional<int> status_;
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

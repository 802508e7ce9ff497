#include "compiler/driver/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <pthread.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

namespace simc {
namespace {

std::vector<char*> argument_list(std::vector<std::string>& command) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  return arguments;
}

[[noreturn]] void fail_to_run(const std::string& program, int problem) {
  throw Failure(fmt::format("cannot run '{}': {}", program, std::generic_category().message(problem)));
}

}  // namespace

Running::Running(std::vector<std::string> command) {
  std::array<int, 2> pipe_ends{};
  if (pipe2(pipe_ends.data(), O_CLOEXEC) != 0) fail_to_run(command[0], errno);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, pipe_ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, pipe_ends[1], STDERR_FILENO);
  const int problem =
      posix_spawnp(&child_, command[0].c_str(), &actions, nullptr, argument_list(command).data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(pipe_ends[1]);
  if (problem != 0) {
    close(pipe_ends[0]);
    fail_to_run(command[0], problem);
  }
  output_ = fdopen(pipe_ends[0], "r");
}

Running::~Running() {
  if (!status_) kill(child_, SIGKILL);
  wait();
  std::fclose(output_);
}

bool Running::read_line(std::string& line) {
  line.clear();
  // NOLINTNEXTLINE(concurrency-mt-unsafe): the stream is this object's own
  for (int letter = 0; letter != '\n' && (letter = getc_unlocked(output_)) != EOF;) line += static_cast<char>(letter);
  return !line.empty();
}

int Running::wait() {
  constexpr int killed = 128;
  int status = 0;
  if (!status_)
    status_ =
        waitpid(child_, &status, 0) == child_ && WIFEXITED(status) ? WEXITSTATUS(status) : killed + WTERMSIG(status);
  return *status_;
}

Finished run_program(const std::vector<std::string>& command) {
  Running running(command);
  Finished finished;
  for (std::string line; running.read_line(line);) finished.output += line;
  finished.succeeded = running.wait() == 0;
  return finished;
}

void become_program(const std::vector<std::string>& command) {
  std::vector<std::string> words = command;
  execv(words[0].c_str(), argument_list(words).data());
  fail_to_run(command[0], errno);
}

void run_with_large_stack(const std::function<void()>& task) {
  constexpr std::size_t stack_size = std::size_t{1} << 30;
  std::function<void()> own_task = task;
  const auto enter = [](void* argument) -> void* {
    (*static_cast<std::function<void()>*>(argument))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_size);
  pthread_t thread{};
  if (pthread_create(&thread, &attributes, enter, &own_task) == 0) {
    pthread_join(thread, nullptr);
  } else {
    task();
  }
  pthread_attr_destroy(&attributes);
}

}  // namespace simc

#include "runtime/experiments/child.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <system_error>

#include "runtime/experiments/interruption.h"
#include "runtime/system/exit.h"
#include "runtime/transport/parcel.h"

namespace sim {
namespace {

constexpr int record_stream = 3;
constexpr std::array streams{STDOUT_FILENO, STDERR_FILENO, record_stream};

void write_record(Parcel& parcel, const RunRecord& record) {
  parcel(record.seed, record.has_failed, record.was_stopped);
  parcel.write_text(record.details_html);
  parcel(record.observed.size());
  for (const std::string& name : record.observed) parcel.write_text(name);
  for (const std::vector<NamedValue>* values : {&record.parameters, &record.results}) {
    parcel(values->size());
    for (const NamedValue& value : *values) {
      parcel.write_text(value.name);
      parcel(value.kind);
      parcel.write_text(value.text);
    }
  }
}

RunRecord read_record(ParcelReader& reader) {
  RunRecord record;
  reader(record.seed, record.has_failed, record.was_stopped);
  record.details_html = reader.next_text();
  record.observed.resize(reader.next<std::size_t>());
  for (std::string& name : record.observed) name = reader.next_text();
  for (std::vector<NamedValue>* values : {&record.parameters, &record.results}) {
    values->resize(reader.next<std::size_t>());
    for (NamedValue& value : *values) {
      value.name = reader.next_text();
      reader(value.kind);
      value.text = reader.next_text();
    }
  }
  return record;
}

void check(int problem) {
  if (problem != 0) throw std::system_error(problem, std::generic_category());
}

// A pipe for each of a child's streams.
class Pipes {
 public:
  Pipes() = default;
  Pipes(const Pipes&) = delete;
  Pipes& operator=(const Pipes&) = delete;
  ~Pipes() {
    for (std::array<int, 2>& ends : ends_) {
      for (int& end : ends) close_end(end);
    }
  }

  void open() {
    for (std::array<int, 2>& ends : ends_) check(pipe2(ends.data(), O_CLOEXEC) == 0 ? 0 : errno);
  }

  void connect(posix_spawn_file_actions_t& actions) const {
    for (std::size_t index = 0; index < streams.size(); ++index)
      posix_spawn_file_actions_adddup2(&actions, ends_[index][1], streams[index]);
  }

  // Reads all at once, since a child waits at any that is full. Ends the child if the experiment is interrupted.
  std::array<std::string, streams.size()> read_to_end(pid_t child) {
    std::array<pollfd, streams.size() + 1> watched{};
    pollfd& interruption = watched.back() = {interruption_descriptor(), POLLIN, 0};
    for (std::size_t index = 0; index < streams.size(); ++index) {
      close_end(ends_[index][1]);
      watched[index] = {ends_[index][0], POLLIN, 0};
    }
    std::array<std::string, streams.size()> texts;
    std::array<char, 1 << 16> block{};
    for (std::size_t open = streams.size(); open > 0;) {
      if (poll(watched.data(), watched.size(), -1) < 0) continue;
      if (interruption.revents != 0) {
        kill(child, SIGKILL);
        interruption.fd = -1;
      }
      for (std::size_t index = 0; index < streams.size(); ++index) {
        if (watched[index].revents == 0) continue;
        const ssize_t size = read(watched[index].fd, block.data(), block.size());
        if (size > 0) {
          texts[index].append(block.data(), static_cast<std::size_t>(size));
        } else if (size == 0 || errno != EINTR) {
          watched[index].fd = -1;
          --open;
        }
      }
    }
    return texts;
  }

 private:
  static void close_end(int& end) {
    if (end >= 0) close(end);
    end = -1;
  }

  std::array<std::array<int, 2>, streams.size()> ends_{{{-1, -1}, {-1, -1}, {-1, -1}}};
};

pid_t start(std::vector<std::string> command, const Pipes& pipes) {
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t index = 0; index < command.size(); ++index) arguments[index] = command[index].data();
  // The child inherits the launcher's variables, but is no rank of the job.
  std::string alone = "SIMC_NO_MPI=1";
  std::vector<char*> variables{alone.data()};
  for (char** variable = environ; *variable != nullptr; ++variable) variables.push_back(*variable);
  variables.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  pipes.connect(actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  pid_t child = 0;
  const int problem = posix_spawn(&child, "/proc/self/exe", &actions, nullptr, arguments.data(), variables.data());
  posix_spawn_file_actions_destroy(&actions);
  check(problem);
  return child;
}

// A terminal or a scheduler signals the runs as well as the experiment, which may hear of it a moment later.
bool was_stopped_with_experiment(int status) {
  constexpr int patience_in_milliseconds = 500;
  const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status) - exit_for(0);
  pollfd interruption{interruption_descriptor(), POLLIN, 0};
  if (std::ranges::count(stop_signals, signal) != 0) poll(&interruption, 1, patience_in_milliseconds);
  return signal > 0 && received_signal() != 0;
}

void run_to_end(std::vector<std::string> command, RunOutcome& outcome) {
  Pipes pipes;
  pipes.open();
  const pid_t child = start(std::move(command), pipes);
  auto [printed, errors, record] = pipes.read_to_end(child);
  outcome.printed = std::move(printed);
  outcome.errors = std::move(errors);
  int status = 0;
  while (waitpid(child, &status, 0) < 0) check(errno == EINTR ? 0 : errno);

  if (was_stopped_with_experiment(status)) {
    outcome.record.was_stopped = true;
  } else if (WIFSIGNALED(status)) {
    const char* name = strsignal(WTERMSIG(status));  // NOLINT(concurrency-mt-unsafe): glibc's is safe
    outcome.problem = "it was ended by signal " + std::to_string(WTERMSIG(status)) + " (" + name + ")";
  } else if (!record.empty() && (WEXITSTATUS(status) == exit_done || WEXITSTATUS(status) == exit_model_error)) {
    outcome.status = WEXITSTATUS(status);
    const Bytes bytes(record.begin(), record.end());
    ParcelReader reader(bytes);
    outcome.record = read_record(reader);
  } else {
    if (WEXITSTATUS(status) == exit_usage) outcome.status = exit_usage;
    outcome.problem = "it ended early, with status " + std::to_string(WEXITSTATUS(status));
  }
}

}  // namespace

RunOutcome run_in_child(const Plan& plan, std::size_t run) {
  RunOutcome outcome{.status = exit_failed, .record = {plan.seed_of(run), true, plan.given_parameters(run)}};
  std::vector<std::string> command = plan.command_for(run);
  command.insert(command.end(), {run_number_option, std::to_string(run + 1)});
  if (run == 0 && !plan.options().report_file.empty())
    command.insert(command.end(), {"--report", plan.options().report_file});
  try {
    run_to_end(std::move(command), outcome);
  } catch (const std::system_error& failure) {
    outcome.problem = "it could not be run: " + failure.code().message();
  }
  return outcome;
}

Bytes pack_outcome(const RunOutcome& outcome) {
  Parcel parcel;
  parcel(outcome.status);
  for (const std::string* text : {&outcome.problem, &outcome.printed, &outcome.errors}) parcel.write_text(*text);
  write_record(parcel, outcome.record);
  return std::move(parcel.bytes);
}

RunOutcome unpack_outcome(const Bytes& bytes) {
  ParcelReader reader(bytes);
  RunOutcome outcome{reader.next<int>()};
  for (std::string* text : {&outcome.problem, &outcome.printed, &outcome.errors}) *text = reader.next_text();
  outcome.record = read_record(reader);
  return outcome;
}

void end_with_parent() { prctl(PR_SET_PDEATHSIG, SIGKILL); }

void send_to_parent(const RunRecord& record) {
  Parcel parcel;
  write_record(parcel, record);
  std::FILE* stream = fdopen(record_stream, "wb");
  if (stream == nullptr || std::fwrite(parcel.bytes.data(), parcel.bytes.size(), 1, stream) != 1 ||
      std::fclose(stream) != 0) {
    fatal("cannot hand the results to the experiment: " + std::generic_category().message(errno));
  }
}

}  // namespace sim

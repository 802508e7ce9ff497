#include "runtime/experiments/run_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <system_error>

#include "runtime/experiments/channel.h"
#include "runtime/experiments/interruption.h"
#include "runtime/report/warm_up_advice.h"

namespace sim {
namespace {

enum Stream : std::size_t { printed_stream, error_stream, frame_stream, order_stream };
static_assert(frame_stream + 1 == channel::frame_descriptor && order_stream + 1 == channel::order_descriptor);

constexpr std::size_t largest_batch = 256;
constexpr std::size_t pipe_size = 1 << 16;

void check(int problem) {
  if (problem != 0) throw std::system_error(problem, std::generic_category());
}

// A terminal or a scheduler signals the runs as well as the experiment, which may hear of it a moment later.
bool was_stopped_with_experiment(int status) {
  constexpr int patience_in_milliseconds = 500;
  const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status) - exit_for(0);
  pollfd interruption{interruption_descriptor(), POLLIN, 0};
  if (std::ranges::count(stop_signals, signal) != 0) poll(&interruption, 1, patience_in_milliseconds);
  return signal > 0 && received_signal() != 0;
}

std::string what_ended_it(int status) {
  if (!WIFSIGNALED(status)) return "it ended early, with status " + std::to_string(WEXITSTATUS(status));
  const char* name = strsignal(WTERMSIG(status));  // NOLINT(concurrency-mt-unsafe): glibc's is safe
  return "it was ended by signal " + std::to_string(WTERMSIG(status)) + " (" + name + ")";
}

}  // namespace

RunOutcome failed_outcome(const Plan& plan, const Run& run, std::string problem) {
  return {.status = exit_failed,
          .problem = std::move(problem),
          .record = {plan.seed_of(run), true, plan.given_parameters(run.point)}};
}

void RunProcess::Descriptor::reset(int number) {
  if (number_ >= 0) close(number_);
  number_ = number;
}

RunProcess::RunProcess(const Plan& plan) : plan_(plan) {
  std::array<Descriptor, descriptor_count> its_ends;
  for (std::size_t stream = 0; stream < descriptor_count; ++stream) {
    std::array<int, 2> pair{};
    const int result = stream == order_stream ? socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair.data())
                                              : pipe2(pair.data(), O_CLOEXEC);
    check(result == 0 ? 0 : errno);
    ends_[stream].reset(pair[0]);
    its_ends[stream].reset(pair[1]);
  }
  fcntl(ends_[frame_stream].number(), F_SETFL, O_NONBLOCK);
  start(its_ends);
}

// One that is idle ends by itself once there are no more orders.
RunProcess::~RunProcess() {
  if (has_ended()) return;
  if (is_busy_) kill();
  for (Descriptor& end : ends_) end.reset();
  while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
}

void RunProcess::kill() const {
  if (!has_ended()) ::kill(id_, SIGKILL);
}

void RunProcess::start(std::span<const Descriptor, descriptor_count> its_ends) {
  std::vector<std::string> command = plan_.command();
  command.insert(command.end(), {run_number_option, "1"});
  if (!plan_.options().report_file.empty()) command.insert(command.end(), {"--report", plan_.options().report_file});
  if (!plan_.options().records_path.empty()) command.push_back("--records=" + plan_.options().records_path);
  if (!plan_.options().replay_file.empty()) command.push_back("--replay=" + plan_.options().replay_file);
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t index = 0; index < command.size(); ++index) arguments[index] = command[index].data();
  // It inherits the launcher's variables, but is no rank of the job.
  std::string alone = "SIMC_NO_MPI=1";
  std::vector<char*> variables{alone.data()};
  for (char** variable = environ; *variable != nullptr; ++variable) variables.push_back(*variable);
  variables.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (std::size_t stream = 0; stream < descriptor_count; ++stream)
    posix_spawn_file_actions_adddup2(&actions, its_ends[stream].number(), static_cast<int>(stream) + 1);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  const int problem = posix_spawn(&id_, "/proc/self/exe", &actions, nullptr, arguments.data(), variables.data());
  posix_spawn_file_actions_destroy(&actions);
  check(problem);
}

void RunProcess::order(std::deque<Run> runs) {
  batch_ = std::move(runs);
  is_busy_ = true;
  Parcel orders;
  Parcel parameters;
  std::optional<std::size_t> point;
  for (const Run& run : batch_) {
    if (std::exchange(point, run.point) != run.point) {
      parameters.bytes.clear();
      write_values(parameters, plan_.given_parameters(run.point));
    }
    const bool draws_charts = is_averaged_for_advice(run.point, plan_.point_count(), run.replication);
    const channel::Order order{run.number + 1, plan_.seed_of(run), draws_charts ? 1U : 0U};
    orders.write(&order, sizeof order);
    orders.write(parameters.bytes.data(), parameters.bytes.size());
  }
  Parcel batch;
  batch.write_text(as_text(orders.bytes));
  // If this fails the process has ended, which attend() finds.
  for (std::string_view rest = as_text(batch.bytes); !rest.empty();) {
    const ssize_t size = send(ends_[order_stream].number(), rest.data(), rest.size(), MSG_NOSIGNAL);
    if (size < 0 && errno != EINTR) break;
    if (size > 0) rest.remove_prefix(static_cast<std::size_t>(size));
  }
}

// To wake the experiment for each record would cost a short run more than all else around it.
bool RunProcess::watch(std::span<pollfd, descriptor_count> watched) const {
  for (std::size_t stream = 0; stream < descriptor_count; ++stream)
    watched[stream] = {ends_[stream].number(), POLLIN, 0};
  const bool lets_records_gather = batch_.size() > 1 && !has_much_to_say_;
  if (lets_records_gather) watched[frame_stream].fd = -1;
  return lets_records_gather;
}

void RunProcess::attend(std::span<const pollfd, descriptor_count> watched, const TakeOutcome& take) {
  if (watched[printed_stream].revents != 0) read_from(printed_stream, outcome_.printed);
  if (watched[error_stream].revents != 0) read_from(error_stream, outcome_.errors);
  std::string answer;
  if (watched[order_stream].revents != 0) read_from(order_stream, answer);
  if (watched[frame_stream].revents != 0 || watched[frame_stream].fd < 0 || !answer.empty()) read_frames(take);
  if (!answer.empty()) {
    is_busy_ = false;
    appetite_ = batch_.empty() ? std::min(2 * appetite_, largest_batch) : std::max<std::size_t>(appetite_ / 4, 1);
  }
  if (std::ranges::all_of(ends_, [](const Descriptor& end) { return end.number() < 0; })) wind_up(take);
}

std::size_t RunProcess::read_from(std::size_t stream, std::string& text) {
  if (ends_[stream].number() < 0) return 0;
  std::array<char, pipe_size> block;
  const ssize_t size = read(ends_[stream].number(), block.data(), block.size());
  if (size == 0 || (size < 0 && errno != EINTR && errno != EAGAIN)) ends_[stream].reset();
  if (size <= 0) return 0;
  text.append(block.data(), static_cast<std::size_t>(size));
  return static_cast<std::size_t>(size);
}

void RunProcess::read_frames(const TakeOutcome& take) {
  const std::size_t size_before = frames_.size();
  while (read_from(frame_stream, frames_) != 0 && frames_.size() - size_before <= 16 * pipe_size) continue;
  has_much_to_say_ = frames_.size() - size_before > pipe_size / 2;
  std::string_view rest = frames_;
  while (rest.size() >= channel::frame_heading && !batch_.empty()) {
    Fields fields(rest);
    const auto kind = fields.next<channel::Frame>();
    const auto size = fields.next<std::size_t>();
    if (fields.rest().size() < size) break;
    Fields content(fields.rest().substr(0, size));
    rest.remove_prefix(channel::frame_heading + size);
    if (kind == channel::Frame::printed || kind == channel::Frame::errors) {
      (kind == channel::Frame::printed ? outcome_.printed : outcome_.errors).append(content.rest());
      continue;
    }
    outcome_.record = read_record(content);
    has_last_record_ = kind == channel::Frame::last_record;
    if (!has_last_record_) finish_run(take);
  }
  frames_.erase(0, frames_.size() - rest.size());
}

void RunProcess::finish_run(const TakeOutcome& take) {
  const Run run = batch_.front();
  batch_.pop_front();
  take(run, std::exchange(outcome_, {}));
}

// The last run lasts until the process has ended, since foreign code may print or fail as it exits.
void RunProcess::wind_up(const TakeOutcome& take) {
  int status = 0;
  while (waitpid(id_, &status, 0) < 0 && errno == EINTR) continue;
  id_ = 0;
  is_busy_ = false;
  if (batch_.empty() || was_stopped_with_experiment(status)) return;
  const int exit_status = WIFEXITED(status) ? WEXITSTATUS(status) : exit_failed;
  if (has_last_record_ && (exit_status == exit_done || exit_status == exit_model_error)) {
    outcome_.status = exit_status;
  } else {
    outcome_.status = exit_status == exit_usage ? exit_usage : exit_failed;
    outcome_.problem = what_ended_it(status);
    outcome_.record = failed_outcome(plan_, batch_.front(), "").record;
  }
  finish_run(take);
}

}  // namespace sim

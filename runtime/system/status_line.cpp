#include "runtime/system/status_line.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string_view>
#include <utility>

namespace sim {
namespace {

constexpr const char* erase_line = "\r\x1b[K";

std::atomic<bool> is_status_in_use = false;
std::mutex status_lock;  // guards the two below
bool is_status_shown = false;
bool has_given_way = true;

// NOLINTBEGIN(concurrency-mt-unsafe): this comes before any thread
int take_progress_descriptor() {
  constexpr const char* name = "SIMC_PROGRESS_FD";
  const char* given = std::getenv(name);
  if (given == nullptr) return -1;
  const std::string_view digits(given);
  int descriptor = -1;
  const bool is_open =
      std::from_chars(digits.begin(), digits.end(), descriptor).ptr == digits.end() && fcntl(descriptor, F_GETFD) != -1;
  // It is not for an experiment's runs, or for any other program that this one starts.
  unsetenv(name);
  if (is_open && descriptor > STDERR_FILENO) fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  return is_open ? descriptor : -1;
}
// NOLINTEND(concurrency-mt-unsafe)

const int progress_descriptor = take_progress_descriptor();
const pid_t progress_owner = getpid();

bool has_progress_reader() { return progress_descriptor >= 0 && getpid() == progress_owner; }

// A run must neither wait for its reader nor outlive it.
void send_progress(const std::string& line) {
  pollfd reader{progress_descriptor, POLLOUT, 0};
  if (poll(&reader, 1, 0) != 1 || write(progress_descriptor, line.data(), line.size()) >= 0) return;
  if (errno == EPIPE) kill(getpid(), SIGTERM);
}

}  // namespace

bool can_show_status() {
  if (has_progress_reader()) return true;
  const char* terminal = std::getenv("TERM");  // NOLINT(concurrency-mt-unsafe): nothing sets any
  return tcgetpgrp(STDERR_FILENO) == getpgrp() && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void show_status(const std::string& text) {
  if (has_progress_reader()) return send_progress(text + "\n");
  is_status_in_use = true;
  const std::scoped_lock lock(status_lock);
  if (std::exchange(has_given_way, false)) return;
  // A line that wraps could not be erased.
  winsize size{};
  const int columns = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
  std::fprintf(stderr, "%s%.*s", erase_line, columns - 1, text.c_str());
  is_status_shown = true;
}

void erase_status() {
  if (!is_status_in_use.load(std::memory_order_relaxed)) return;
  const std::scoped_lock lock(status_lock);
  has_given_way = true;
  if (std::exchange(is_status_shown, false)) std::fputs(erase_line, stderr);
}

}  // namespace sim

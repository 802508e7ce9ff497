#include "runtime/system/status_line.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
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

}  // namespace

bool can_show_status() {
  const char* terminal = std::getenv("TERM");  // NOLINT(concurrency-mt-unsafe): nothing sets any
  return tcgetpgrp(STDERR_FILENO) == getpgrp() && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void show_status(const std::string& text) {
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

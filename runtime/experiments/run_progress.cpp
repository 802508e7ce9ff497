#include "runtime/experiments/run_progress.h"

#include "runtime/long_runs/progress.h"
#include "runtime/system/status_line.h"

namespace sim {

void RunProgress::show(std::size_t finished, std::size_t planned, bool is_all) {
  const Clock::time_point now = Clock::now();
  if (now < due_) return;
  due_ = now + std::chrono::milliseconds(150);
  if (!can_show_status()) return;
  const std::string bound = is_all ? "" : "at least ";
  std::string line = std::to_string(finished) + " of " + bound + std::to_string(planned) + " runs";
  if (is_all) line += " (" + std::to_string(100 * finished / planned) + "%)";
  if (counted_ != 0) {
    const double seconds_each = std::chrono::duration<double>(now - began_).count() / static_cast<double>(counted_);
    line += ", " + bound + duration_text(seconds_each * static_cast<double>(planned - finished)) + " left";
  }
  show_status(line);
}

}  // namespace sim

#include "runtime/system/exit.h"

#include <cstdio>
#include <cstdlib>
#include <mutex>

#include "runtime/system/status_line.h"

namespace sim {
namespace {

std::string process_label;

}  // namespace

void fatal(const std::string& text) {
  static std::mutex first_to_fail;
  first_to_fail.lock();
  erase_status();
  std::fflush(stdout);
  std::fprintf(stderr, "error: %s%s\n", process_label.c_str(), text.c_str());
  std::_Exit(exit_failed);
}

void name_process(const std::string& name) { process_label = "on " + name + ": "; }

}  // namespace sim

// A line at the foot of the terminal, which gives way to anything else that the run writes there.
// If $SIMC_PROGRESS_FD names a descriptor, each such line goes there instead.
#pragma once

#include <string>

namespace sim {

// Whether there is such a descriptor, or standard error is a terminal that this process has to itself.
bool can_show_status();

// Does nothing if other text has only just been written.
void show_status(const std::string& text);

// Comes before other text. It costs nothing unless show_status() has been called.
void erase_status();

}  // namespace sim

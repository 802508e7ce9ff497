// A signal to stop during an experiment, which then ends the runs in progress and keeps the others.
#pragma once

#include "runtime/system/signals.h"

namespace sim {

void catch_interruptions();

// A file descriptor that can be read once one has come.
int interruption_descriptor();

}  // namespace sim

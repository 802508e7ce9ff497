// The ways in which an event ends early.
#pragma once

#include <string>

#include "runtime/model/entity.h"

namespace sim {

// Thrown out of an event that may never be committed, when going on could do harm.
struct Abandoned {};

[[noreturn]] void fail(Site site, const std::string& text);

// For a site that is not in the code that is running.
[[noreturn]] void fail_without_calls(Site site, const std::string& text);

// The lines of an error or a warning that say which entity is running, and when.
std::string whereabouts();

// Adds to the error that an entity of the library has just thrown, if the event was sent by the model.
[[gnu::cold]] void note_sender(const Event& event, const Entity& entity);

}  // namespace sim

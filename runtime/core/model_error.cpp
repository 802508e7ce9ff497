#include "runtime/core/model_error.h"

#include "runtime/core/origins.h"
#include "runtime/core/worker.h"
#include "runtime/model/text.h"
#include "runtime/system/memory.h"
#include "runtime/system/threads.h"

namespace sim {
namespace {

std::string quoted(const char* name) { return std::string("'") + name + "'"; }

[[noreturn]] void throw_error(Site site, const std::string& text, const ModelError& error) {
  Services& services = Services::current();
  services.require_certainty();
  services.failure() = site + (": error: " + text) + "\n" + whereabouts();
  throw ModelError(error);
}

// The site is the call's own, so that needs no note.
[[noreturn]] void fail_call(Site site, const std::string& text) {
  throw_error(site, text, {.names_calls = true, .calls = -1});
}

}  // namespace

void fail(Site site, const std::string& text) { throw_error(site, text, {.names_calls = true}); }

void fail_without_calls(Site site, const std::string& text) { throw_error(site, text, {}); }

// Deep recursion is shown by its innermost calls.
void rethrow_to_caller(ModelError& error, Site called_from) {
  constexpr int most_shown = 8;
  if (!error.names_calls || ++error.calls == 0) throw;
  std::string& failure = Services::current().failure();
  const int hidden = error.calls - most_shown;
  if (hidden > 1) failure.erase(failure.rfind("  and from "));
  failure += hidden > 0 ? "  and from " + std::to_string(hidden) + " more calls\n"
                        : std::string(called_from) + ": note: called from here\n";
  throw;
}

std::string whereabouts() {
  Worker& worker = Worker::current();
  const Entity* entity = worker.context().running_entity();
  if (entity == nullptr) return "  in the initial value of a global\n";
  return "  in entity " + worker.types().name_of(*entity) + " at time " + number_text(worker.context().now()) + "\n" +
         note_on_making(worker.types(), *entity);
}

// The library's own messages say nothing to a modeller.
void note_sender(const Event& event, const Entity& entity) {
  const Types& types = Worker::current().types();
  std::string& failure = Services::current().failure();
  const std::string name = types.payload(event.type).name;
  const std::string site = event.kind == EventKind::message ? Context::site_at(event.site) : "";
  if (types.of(entity).made_at == nullptr || name.starts_with("__") || failure.starts_with(site)) return;
  failure += site + ": note: the '" + name + "' that had just arrived was sent here\n";
}

void fail(Site site, const char* text) { fail(site, std::string(text)); }

void fail_with(Site site, const String& text) {
  std::string_view line = view(text);
  if (line.ends_with('\n')) line.remove_suffix(1);
  fail(site, std::string(line));
}

void fail_depth(Site site) { fail_call(site, "calls are nested over 10000 deep"); }

// A smaller stack than usual is the machine's shortage, and not the model's error.
void fail_stack(Site site) {
  if (has_full_stack())
    fail_call(site, "the variables of these nested calls need too much memory; use a vector for a large array");
  Worker::current().memory().run_short(
      std::string("out of memory: the nested calls at ") + site + " need more than the " + size_text(own_stack_size()) +
      " of stack that this thread could have; raise 'ulimit -v', or use fewer --threads");
}

void fail_index(Site site, const char* name, long index, long size) {
  fail(site, "index " + std::to_string(index) + " is out of range for " + quoted(name) + " (size " +
                 std::to_string(size) + ")");
}

void fail_empty(Site site, const char* name) { fail(site, quoted(name) + " is empty"); }

void fail_resize(Site site, const char* name, long size) {
  fail(site, "cannot resize " + quoted(name) + " to " + std::to_string(size));
}

void fail_shift(Site site, long count, int bits) {
  fail(site, "shift count " + std::to_string(count) + " is out of range (0 to " + std::to_string(bits - 1) + ")");
}

void fail_conversion(Site site, double value, const char* type) {
  fail(site, number_text(value) + " does not fit in " + quoted(type));
}

void fail_no_message(Site site, const char* type, long position, long size) {
  fail(site, "there is no " + quoted(type) + " message number " + std::to_string(position) + " (the buffer holds " +
                 std::to_string(size) + ")");
}

const char Context::site_origin[] = "";

Site Context::site_at(int offset) {
  return reinterpret_cast<Site>(reinterpret_cast<long>(site_origin) + offset);  // NOLINT(performance-no-int-to-ptr)
}

void Context::fail_delay(double delay, Site site) {
  fail(site, std::isnan(delay) ? "the delay is not a number" : "the delay is negative (" + number_text(delay) + ")");
}

void Context::fail_global_write(const char* name, Site site) {
  fail(site, "the global " + quoted(name) + " is written during the run; globals change only in set-up and wrap-up");
}

}  // namespace sim

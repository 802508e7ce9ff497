#include "runtime/core/origins.h"

#include <algorithm>

#include "runtime/core/text.h"
#include "runtime/core/worker.h"

namespace sim {
namespace {

std::string name_by_origin(const Model& model, Ename entity, long origin) {
  const long index = Origin::type(origin) - first_entity_type;
  const char* type = index >= 0 && index < model.entities.size() ? model.entities[index].state.name : "entity";
  return type + std::string(view(number_of(entity.rank)));
}

std::string without_line_end(const String& text) {
  std::string line(view(text));
  if (line.ends_with('\n')) line.pop_back();
  return line;
}

}  // namespace

Site site_of_origin(const Model& model, long origin) {
  const int place = Origin::place(origin);
  return place >= 1 && place <= model.places.size() ? model.places[place - 1] : model.name;
}

std::string note_on_making(const Worker& worker, const Entity& entity) {
  const EntityType& type = worker.type_of(entity);
  if (type.made_at == nullptr) return "";
  return site_of_origin(worker.simulation().model(), type.made_at(entity)) + (": note: " + worker.name_of(entity)) +
         " was made here\n";
}

String name_of(Ename entity, long origin) {
  return model_string(name_by_origin(Worker::current().simulation().model(), entity, origin));
}

void fail_at_origin(long origin, const String& text) {
  fail_without_calls(site_of_origin(Worker::current().simulation().model(), origin), without_line_end(text));
}

void warn_at_origin(long origin, const String& text) {
  warn(site_of_origin(Worker::current().simulation().model(), origin), text);
}

void warn(Site site, const String& text) {
  Worker& worker = Worker::current();
  worker.write_warning(site, site + (": warning: " + without_line_end(text)) + "\n" + worker.whereabouts());
}

bool run_has_end() {
  const Simulation& simulation = Worker::current().simulation();
  return simulation.limit() < no_limit || simulation.model().may_end_early;
}

bool has_run_out() {
  const Simulation& simulation = Worker::current().simulation();
  return simulation.ending().end == simulation.limit() && !simulation.ending().has_events_left;
}

bool has_ended(Ename entity) {
  const Ending& ending = Worker::current().simulation().ending();
  return ending.end == end_of(ending.end.time) && !std::ranges::binary_search(ending.survivors, entity.rank);
}

}  // namespace sim

#include "runtime/core/origins.h"

#include <algorithm>

#include "runtime/core/worker.h"
#include "runtime/model/text.h"

namespace sim {
namespace {

std::string name_by_origin(const Model& model, Ename entity, long origin) {
  const long index = Origin::type(origin) - first_entity_type;
  const char* type = index >= 0 && index < model.entities.size() ? model.entities[index].state.name : "entity";
  return type + std::string(view(number_of(entity.id)));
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

std::string note_on_making(const Types& types, const Entity& entity) {
  const EntityType& type = types.of(entity);
  if (type.made_at == nullptr) return "";
  return site_of_origin(types.model(), type.made_at(entity)) + (": note: " + types.name_of(entity)) +
         " was made here\n";
}

String name_of(Ename entity, long origin) {
  return model_string(name_by_origin(Worker::current().types().model(), entity, origin));
}

void fail_at_origin(long origin, const String& text) {
  fail_without_calls(site_of_origin(Worker::current().types().model(), origin), without_line_end(text));
}

void warn_at_origin(long origin, const String& text) {
  warn(site_of_origin(Worker::current().types().model(), origin), text);
}

void warn(Site site, const String& text) {
  Services::current().write_warning(site, site + (": warning: " + without_line_end(text)) + "\n" + whereabouts());
}

bool run_has_end() {
  const World& world = Services::current().world();
  return world.limit() < no_limit || world.model.may_end_early;
}

bool has_run_out() {
  const World& world = Services::current().world();
  return world.ending.end == world.limit() && !world.ending.has_events_left;
}

bool has_ended(Ename entity) {
  const Ending& ending = Services::current().world().ending;
  return ending.end == end_of(ending.end.time) && !std::ranges::binary_search(ending.survivors, entity.id);
}

}  // namespace sim

#include "runtime/observe/profile.h"

#include <algorithm>

namespace sim {
namespace {

constexpr std::size_t most_names_in_row = 3;

std::string percentage(long part, long whole) {
  return std::string(view(format("%.1f%%", 100.0 * static_cast<double>(part) / static_cast<double>(whole))));
}

void add_to_list(std::string& list, const std::string& item) { list.append(list.empty() ? "" : ", ").append(item); }

// The value at a place, from 0, in order.
long value_at(const std::map<long, long>& counts, long place) {
  auto entry = counts.begin();
  for (; place >= entry->second; ++entry) place -= entry->second;
  return entry->first;
}

}  // namespace

Profile::Profile(const Model& model)
    : model_(model), by_type_(first_entity_type + model.entities.size()), waits_(model.source.waits.size()) {}

long Profile::count(const SeenEvent& event, long chain_to_cause) {
  ++events_;
  ++by_type_[event.entity][static_cast<int>(event.kind)];
  for (const WaitedNote& waited : event.waits) {
    ++waits_[waited.wait].runs[waited.inspected];
    if (waited.has_timed_out) ++waits_[waited.wait].timeouts;
  }
  const long chain = event.entity != 0 ? count_for_entity(event, chain_to_cause) : chain_to_cause + 1;
  longest_chain_ = std::max(longest_chain_, chain);
  return chain;
}

long Profile::count_for_entity(const SeenEvent& event, long chain_to_cause) {
  const auto [place, is_new] = entities_.try_emplace(event.target.id);
  LiveEntity& entity = place->second;
  entity = {event.entity, entity.events + 1, event.rest.has_timeout ? RestNote::no_wait : event.rest.wait,
            event.unread};
  if (entity.events > busiest_.events) busiest_ = {event.entity, event.target.id, entity.events};

  LiveCluster& cluster = clusters_[event.target.cluster()];
  if (is_new) ++cluster.members;
  const long chain = cluster.chain = std::max(cluster.chain, chain_to_cause) + 1;
  if (event.rest.has_ended) {
    entities_.erase(place);
    if (--cluster.members == 0) clusters_.erase(event.target.cluster());
  }
  return chain;
}

Profile::Section Profile::events_by_type() const {
  Section section{"Events by entity type", {{{"type", "starts", "messages", "timeouts", "events", "share"}}}};
  const auto add = [&](const char* name, const std::array<long, 3>& counts) {
    const auto [messages, timeouts, starts] = counts;
    const long all = messages + timeouts + starts;
    if (all == 0) return;
    section.grid.rows.push_back({name, std::to_string(starts), std::to_string(messages), std::to_string(timeouts),
                                 std::to_string(all), percentage(all, events_)});
  };
  for (std::size_t type = first_entity_type; type < by_type_.size(); ++type)
    add(type_name(model_, static_cast<TypeId>(type)), by_type_[type]);
  add("(ended)", by_type_[0]);
  return section;
}

std::string Profile::messages_of(int wait) const {
  std::vector<TypeId> seen;
  std::string list;
  for (const SourceTables::Condition& condition : model_.source.conditions) {
    if (condition.wait != wait || std::ranges::count(seen, condition.message) != 0) continue;
    add_to_list(list, type_name(model_, seen.emplace_back(condition.message)));
  }
  return list.empty() ? "-" : list;
}

Profile::Section Profile::waits() const {
  Section section{"Waits, and the messages that each run of one inspected",
                  {{{"wait", "in", "for", "runs", "timeouts", "mean", "median", "max"}}, 3}};
  for (int index = 0; index < model_.source.waits.size(); ++index) {
    const SourceTables::Wait& wait = model_.source.waits[index];
    if (by_type_[wait.entity] == std::array<long, 3>{}) continue;
    const WaitCounts& counts = waits_[index];
    long runs = 0;
    double inspected = 0;
    for (const auto& [messages, times] : counts.runs) {
      runs += times;
      inspected += static_cast<double>(messages) * static_cast<double>(times);
    }
    Grid::Row& row =
        section.grid.rows.emplace_back(Grid::Row{wait.place, type_name(model_, wait.entity), messages_of(index),
                                                 std::to_string(runs), std::to_string(counts.timeouts)});
    if (runs == 0) {
      row.insert(row.end(), 3, "-");
      continue;
    }
    const auto middle = static_cast<double>(value_at(counts.runs, (runs - 1) / 2) + value_at(counts.runs, runs / 2));
    row.insert(row.end(), {rounded(inspected / static_cast<double>(runs), 4), rounded(middle / 2, 9),
                           std::to_string(counts.runs.rbegin()->first)});
  }
  return section;
}

Profile::Section Profile::critical_path() const {
  if (events_ == 0) return {};
  return {"Critical path",
          {},
          "The longest chain of events that depend on each other has " + std::to_string(longest_chain_) + " of " +
              std::to_string(events_) + ".\nIf all events cost the same, the speed-up can be at most " +
              rounded(static_cast<double>(events_) / static_cast<double>(longest_chain_), 3) +
              ".\nThe busiest entity is " + entity_name(model_, busiest_.type, busiest_.id) + ", with " +
              counted(busiest_.events, "event", "events") + " (" + percentage(busiest_.events, events_) + ")."};
}

// Those that wait with nothing unread are listed too, since they are often the other half of a deadlock.
Profile::Section Profile::stuck_entities() const {
  struct Group {
    std::vector<EntityId> ids;
    std::map<TypeId, long> unread;
  };
  std::map<std::pair<bool, int>, Group> groups;  // by whether all is read, and the wait
  long stuck = 0;
  for (const auto& [id, entity] : entities_) {
    if (entity.wait == RestNote::no_wait) continue;
    Group& group = groups[{entity.unread.empty(), entity.wait}];
    group.ids.push_back(id);
    for (const UnreadNote& unread : entity.unread) group.unread[unread.message] += unread.count;
    if (!entity.unread.empty()) ++stuck;
  }
  if (stuck == 0) return {};

  Section section{"Stuck at the end: " + counted(stuck, "entity has", "entities have") + " unread messages",
                  {{{"wait", "for", "unread", "who"}}, 4}};
  for (auto& [key, group] : groups) {
    const SourceTables::Wait& wait = model_.source.waits[key.second];
    std::ranges::sort(group.ids);
    std::string names;
    for (std::size_t index = 0; index < std::min(group.ids.size(), most_names_in_row); ++index)
      add_to_list(names, entity_name(model_, wait.entity, group.ids[index]));
    if (group.ids.size() > most_names_in_row)
      names += " and " + std::to_string(group.ids.size() - most_names_in_row) + " more";
    std::string unread;
    for (const auto& [message, count] : group.unread)
      add_to_list(unread, std::to_string(count) + " " + type_name(model_, message));
    section.grid.rows.push_back({wait.place, messages_of(key.second), unread.empty() ? "-" : unread, names});
  }
  return section;
}

std::vector<Profile::Section> Profile::sections() const {
  std::vector<Section> all{events_by_type(), waits(), critical_path(), stuck_entities()};
  std::erase_if(all, [](const Section& section) { return section.grid.is_empty() && section.remark.empty(); });
  return all;
}

std::string Profile::text() const {
  std::string text = std::string(model_.name) + ": profile of " + counted(events_, "event", "events") + "\n";
  for (const Section& section : sections()) {
    text.append("\n").append(section.title).append("\n");
    text += section.grid.is_empty() ? section.remark + "\n" : aligned(section.grid);
  }
  return text;
}

}  // namespace sim

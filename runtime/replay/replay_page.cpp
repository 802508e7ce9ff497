#include "runtime/replay/replay_page.h"

#include <algorithm>
#include <array>
#include <bit>

#include "runtime/io/output.h"
#include "runtime/observe/json_text.h"
#include "support/text.h"

namespace sim {
namespace {

// Their bytes in Base64, which is exact, and shorter and quicker to read than their digits.
template <class Number>
std::string packed_json(const std::vector<Number>& numbers) {
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text = "\"";
  unsigned bits = 0;
  int count = 0;
  for (const std::byte byte : std::as_bytes(std::span(numbers))) {
    bits = bits << 8 | static_cast<unsigned>(byte);
    for (count += 8; count >= 6; count -= 6) text += alphabet[bits >> (count - 6) & 63];
  }
  if (count > 0) text += alphabet[bits << (6 - count) & 63];
  return text + '"';
}

template <class Number>
std::string column_json(const std::vector<PartVisit>& visits, const auto& cell_of) {
  std::vector<Number> column;
  column.reserve(visits.size());
  for (const PartVisit& visit : visits) column.push_back(static_cast<Number>(std::invoke(cell_of, visit)));
  return packed_json(column);
}

void add_to_list(std::string& list, const std::string& item) { list.append(list.empty() ? "" : ",").append(item); }

}  // namespace

void ReplayPage::add_part(const RecordedPart& part) {
  parts_.push_back({part, std::vector<Curve>(part.levels.size())});
}

// What comes at the very time of the cut is still shown, so that the last picture is a true one.
void ReplayPage::count(std::size_t& counter, std::size_t most, double time) {
  has_begun_ = has_begun_ || time >= times_.from;
  reached_ = std::max(reached_, time);
  if (time < times_.from || time > times_.to || ++counter != most) return;
  times_.to = time;
  is_cut_short_ = true;
}

void ReplayPage::add_level(std::size_t part, std::size_t level, double time, double value) {
  count(level_changes_, most_level_changes, time);
  if (time > times_.to) return;
  Curve& curve = parts_[part].curves[level];
  time = std::max(time, times_.from);
  if (curve.times.empty() || curve.times.back() != time) {
    curve.times.push_back(time);
    curve.values.push_back(value);
  }
  curve.values.back() = value;
}

void ReplayPage::add_arrival(double time) { count(arrivals_, most_arrivals, time); }

void ReplayPage::add_hidden_store(std::size_t station, EntityId store, bool is_input) {
  parts_[station].stores_json += (is_input ? R"(,"input":)" : R"(,"output":)") + json_text(std::to_string(store));
}

void ReplayPage::add_visit(const PartVisit& visit) {
  if (visit.left > reached_) reached_ = visit.left;
  if (visit.arrived <= times_.to && !(visit.left < times_.from)) visits_.push_back(visit);
}

std::string ReplayPage::note() const {
  if (parts_.empty()) return "the replay is empty, since the model has no pool, store or station with a title";
  if (!has_begun_)
    return "nothing happens in the replay, since the last visit is before time " + number_text(times_.from);
  if (!is_cut_short_ || reached_ <= times_.to) return "";
  return "the replay is full at time " + number_text(times_.to) + " of " + number_text(reached_) +
         "; choose other times with --replay-time FROM:TO";
}

std::string ReplayPage::parts_json() const {
  constexpr std::array kinds{"pool", "store", "server", "station"};
  std::string list;
  for (const auto& [part, curves, stores_json] : parts_) {
    std::string levels;
    for (std::size_t level = 0; level < curves.size(); ++level) {
      if (curves[level].times.empty()) continue;
      add_to_list(levels, json_text(part.levels[level].name.substr(part.title.size() + 1)) + R"(:{"times":)" +
                              packed_json(curves[level].times) + R"(,"values":)" + packed_json(curves[level].values) +
                              "}");
    }
    add_to_list(list, R"({"title":)" + json_text(part.title));
    list.append(R"(,"kind":")").append(kinds.at(static_cast<std::size_t>(part.kind))).append(R"(","capacity":)");
    list.append(std::isfinite(part.capacity) ? exact_text(part.capacity) : "null").append(stores_json);
    list.append(R"(,"levels":{)").append(levels).append("}}");
  }
  return "[" + list + "]";
}

std::string ReplayPage::visits_json() const {
  std::map<std::tuple<EntityId, bool, std::uint64_t>, std::size_t> clients;
  std::string names;
  std::string name;
  const auto number_of_client = [&](const PartVisit& visit) {
    const PartClient& client = visit.client;
    const auto [known, is_new] =
        clients.try_emplace({client.id, client.is_item, std::bit_cast<std::uint64_t>(client.born)}, clients.size());
    if (is_new) {
      write_client_name(model_, client, name);
      add_to_list(names, json_text(name));
    }
    return known->second;
  };
  std::vector<std::string_view> outcomes;
  std::string outcome_names;
  const auto number_of_outcome = [&](const PartVisit& visit) {
    if (std::ranges::count(outcomes, visit.outcome()) == 0)
      add_to_list(outcome_names, json_text(std::string(outcomes.emplace_back(visit.outcome()))));
    return std::ranges::find(outcomes, visit.outcome()) - outcomes.begin();
  };
  std::string breaks;
  for (std::size_t at = 0; at < visits_.size(); ++at) {
    if (!visits_[at].breaks.empty())
      add_to_list(breaks, '"' + std::to_string(at) + "\":" + packed_json(visits_[at].breaks));
  }
  std::string json = R"({"part":)" + column_json<std::uint32_t>(visits_, &PartVisit::part);
  json += R"(,"client":)" + column_json<std::uint32_t>(visits_, number_of_client);
  json += R"(,"outcome":)" + column_json<std::uint8_t>(visits_, number_of_outcome);
  json += R"(,"units":)" +
          column_json<std::uint8_t>(visits_, [](const PartVisit& one) { return std::min(one.units, 255L); });
  json += R"(,"arrived":)" + column_json<double>(visits_, &PartVisit::arrived);
  json += R"(,"started":)" + column_json<double>(visits_, &PartVisit::started);
  json += R"(,"left":)" + column_json<double>(visits_, &PartVisit::left);
  return json + R"(,"breaks":{)" + breaks + R"(},"names":[)" + names + R"(],"outcomes":[)" + outcome_names + "]}";
}

std::string ReplayPage::html(const std::string& subtitle) {
  std::ranges::sort(visits_, {}, &PartVisit::number);
  const std::string data = R"({"title":)" + json_text(model_.name) + R"(,"subtitle":)" + json_text(subtitle) +
                           R"(,"note":)" + json_text(note()) + R"(,"from":)" + exact_text(times_.from) + R"(,"to":)" +
                           exact_text(std::min(times_.to, reached_)) + R"(,"parts":)" + parts_json() + R"(,"visits":)" +
                           visits_json() + "}";
  constexpr std::string_view place = "@data@";
  const std::string_view blank = blank_replay_page();
  std::string page(blank.substr(0, blank.find(place)));
  // No text of the model's can then end the element that holds it.
  for (const char letter : data) letter == '<' ? page += "\\u003c" : page += letter;
  return page.append(blank.substr(blank.find(place) + place.size()));
}

}  // namespace sim

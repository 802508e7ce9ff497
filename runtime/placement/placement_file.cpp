#include "runtime/placement/placement_file.h"

#include <charconv>
#include <optional>
#include <sstream>

#include "runtime/model/files.h"
#include "runtime/model/text.h"
#include "runtime/placement/partition.h"
#include "runtime/system/exit.h"
#include "support/instance_names.h"

namespace sim {
namespace {

constexpr std::string_view heading = "simc placement 1";

std::string type_name(const Model& model, TypeId type) { return model.entities[type - first_entity_type].state.name; }

std::optional<unsigned> whole_number(std::string_view text) {
  unsigned value = 0;
  const auto [end, problem] = std::from_chars(text.begin(), text.end(), value);
  return problem == std::errc{} && end == text.end() ? std::optional(value) : std::nullopt;
}

// The file may have been through a spreadsheet, or a web page with its no-break spaces.
std::string with_plain_spaces(std::string_view line) {
  std::string plain(line);
  for (const std::string_view other : {",", ";", "\xC2\xA0"}) {
    for (std::size_t at = plain.find(other); at != std::string::npos; at = plain.find(other, at))
      plain.replace(at, other.size(), other.size(), ' ');
  }
  return plain;
}

class Reader {
 public:
  Reader(const std::string& path, const Model& model, const std::vector<TypeId>& types, int worker_count)
      : path_(path),
        model_(model),
        types_(types),
        worker_count_(worker_count),
        workers_(types.size()),
        is_placed_(types.size()) {}

  std::vector<unsigned short> read() {
    const String path = model_string(path_);
    if (const String problem = file_problem(path); !problem.empty()) {
      throw UsageError("--placement takes auto, block, round-robin, random:SEED or a file, and '" + path_ +
                       "' cannot be read: " + std::string(view(problem)));
    }
    for (long offset = 0; offset < file_size(path);) {
      const String line = file_line(path, offset);
      offset += line.size();
      ++line_number_;
      read_line(view(line).substr(0, view(line).find('#')));
    }
    if (!has_heading_ && workers_.size() > driver_id + 1)
      throw UsageError(path_ + ": the file is empty; --write-placement writes one");
    for (EntityId id = driver_id + 1; id < workers_.size(); ++id) {
      if (!is_placed_[id])
        refuse("the file ends without entity " + std::to_string(id - driver_id) +
               "; was it written with other parameters?");
    }
    return workers_;
  }

 private:
  [[noreturn]] void refuse(const std::string& text) const {
    throw UsageError(path_ + ":" + std::to_string(line_number_) + ": " + text);
  }

  void read_line(std::string_view line) {
    std::istringstream words(with_plain_spaces(line));
    std::string number;
    std::string type;
    std::string worker;
    if (!(words >> number)) return;
    words >> type;
    for (std::string more; is_unfinished_name(type) && words >> more;) type += ' ' + more;
    words >> worker;
    if (!std::exchange(has_heading_, true)) {
      if (number + " " + type + " " + worker != heading)
        refuse("a placement file begins with '" + std::string(heading) + "'");
      return;
    }
    if (!whole_number(number) || !whole_number(worker))
      refuse("a line holds an entity's number, its type and its worker");
    const EntityId id = *whole_number(number) + driver_id;
    if (id == driver_id || id >= workers_.size())
      refuse("set-up made no entity " + number + "; was the file written with other parameters?");
    if (!is_same_name(type, type_name(model_, types_[id])))
      refuse("entity " + number + " is of type '" + type_name(model_, types_[id]) + "', not '" + type + "'");
    if (is_placed_[id]) refuse("entity " + number + " is placed twice");
    is_placed_[id] = true;
    workers_[id] = static_cast<unsigned short>(*whole_number(worker) % static_cast<unsigned>(worker_count_));
  }

  const std::string& path_;
  const Model& model_;
  const std::vector<TypeId>& types_;
  int worker_count_;
  std::vector<unsigned short> workers_;
  std::vector<bool> is_placed_;
  long line_number_ = 0;
  bool has_heading_ = false;
};

}  // namespace

std::vector<unsigned short> read_placement_file(const std::string& path, const Model& model,
                                                const std::vector<TypeId>& types, int workers) {
  return Reader(path, model, types, workers).read();
}

std::string placement_file_text(const Model& model, const InitialEntities& initial, EntityGraph measured,
                                const EntityGraph& expected, int threads) {
  // Only the analysis knows which links have no delay.
  for (const EntityGraph::Link& link : expected.links) {
    if (link.delay == 0) measured.links.push_back(link);
  }
  const std::vector<unsigned short> workers =
      partition(measured, initial.requests(), static_cast<unsigned>(threads), false);
  std::ostringstream text;
  text << heading << "\n# For " << threads << " workers. Each line: entity, type, worker, events measured.\n";
  for (EntityId id = driver_id + 1; id < workers.size(); ++id) {
    text << id - driver_id << ' ' << type_name(model, initial.types()[id]) << ' ' << workers[id] << ' '
         << measured.weights[id] << '\n';
  }
  return text.str();
}

}  // namespace sim

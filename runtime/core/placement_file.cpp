#include "runtime/core/placement_file.h"

#include <charconv>
#include <sstream>

#include "runtime/core/instance_names.h"
#include "runtime/core/partition.h"
#include "runtime/core/text.h"
#include "runtime/core/worker.h"
#include "runtime/model/files.h"

namespace sim {
namespace {

constexpr std::string_view heading = "simc placement 1";

std::string type_name(const Simulation& simulation, Rank rank) {
  return simulation.worker(0).entity_type(simulation.founder_types()[rank]).state.name;
}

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
  Reader(const Simulation& simulation, const std::string& path)
      : simulation_(simulation),
        path_(path),
        workers_(simulation.founder_types().size()),
        is_placed_(workers_.size()) {}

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
    if (!has_heading_ && workers_.size() > driver_rank + 1)
      throw UsageError(path_ + ": the file is empty; --write-placement writes one");
    for (Rank rank = driver_rank + 1; rank < workers_.size(); ++rank) {
      if (!is_placed_[rank])
        refuse("the file ends without entity " + std::to_string(rank - driver_rank) +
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
    const Rank rank = *whole_number(number) + driver_rank;
    if (rank == driver_rank || rank >= workers_.size())
      refuse("set-up made no entity " + number + "; was the file written with other parameters?");
    if (!is_same_name(type, type_name(simulation_, rank)))
      refuse("entity " + number + " is of type '" + type_name(simulation_, rank) + "', not '" + type + "'");
    if (is_placed_[rank]) refuse("entity " + number + " is placed twice");
    is_placed_[rank] = true;
    workers_[rank] =
        static_cast<unsigned short>(*whole_number(worker) % static_cast<unsigned>(simulation_.worker_count()));
  }

  const Simulation& simulation_;
  const std::string& path_;
  std::vector<unsigned short> workers_;
  std::vector<bool> is_placed_;
  long line_number_ = 0;
  bool has_heading_ = false;
};

}  // namespace

std::vector<unsigned short> read_placement_file(const Simulation& simulation, const std::string& path) {
  return Reader(simulation, path).read();
}

std::string placement_file_text(const Simulation& simulation) {
  EntityGraph graph = measured_graph(simulation);
  // Only the analysis knows which links have no delay.
  for (const EntityGraph::Link& link : simulation.graph().links) {
    if (link.delay == 0) graph.links.push_back(link);
  }
  const auto threads = static_cast<unsigned>(simulation.options().threads);
  const std::vector<unsigned short> workers = partition(graph, simulation.requests(), threads, false);
  std::ostringstream text;
  text << heading << "\n# For " << threads << " workers. Each line: entity, type, worker, events measured.\n";
  for (Rank rank = driver_rank + 1; rank < workers.size(); ++rank) {
    text << rank - driver_rank << ' ' << type_name(simulation, rank) << ' ' << workers[rank] << ' '
         << graph.weights[rank] << '\n';
  }
  return text.str();
}

}  // namespace sim

// --replay: one page that plays a run's visits and levels. The folder 'page' has all of it but the data.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/records/run_reader.h"

namespace sim {

// With "@data@" where that goes. The build makes it from the folder.
std::string_view blank_replay_page();

class ReplayPage final : public RecordListener {
 public:
  // Beyond these the page ends early, so that it stays smooth and its making takes bounded memory.
  static constexpr std::size_t most_arrivals = 200'000;
  static constexpr std::size_t most_level_changes = 1'500'000;

  ReplayPage(const Model& model, Interval times) : model_(model), times_(times), reached_(times.from) {}

  void add_part(const RecordedPart& part) override;
  void add_level(std::size_t part, std::size_t level, double time, double value) override;
  void add_arrival(double time) override;
  void add_hidden_store(std::size_t station, EntityId store, bool is_input) override;
  void add_visit(const PartVisit& visit) override;

  // Why it shows less than was asked for. It may be empty.
  std::string note() const;

  std::string html(const std::string& subtitle);

 private:
  struct Curve {
    std::vector<double> times, values;
  };

  struct ShownPart {
    RecordedPart part;
    std::vector<Curve> curves;
    std::string stores_json;
  };

  void count(std::size_t& counter, std::size_t most, double time);
  std::string parts_json() const;
  std::string visits_json() const;

  const Model& model_;
  Interval times_;
  double reached_;
  bool is_cut_short_ = false;
  bool has_begun_ = false;
  std::size_t arrivals_ = 0;
  std::size_t level_changes_ = 0;
  std::vector<ShownPart> parts_;
  std::vector<PartVisit> visits_;
};

}  // namespace sim

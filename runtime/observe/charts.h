// The histograms and the levels over time that a run's collectors have reported, for --report.
#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "runtime/observe/notes.h"

namespace sim {

// A level over time, in bounded memory: when there are too many steps, neighbours are joined.
class LevelHistory {
 public:
  struct Span {
    double from;
    double to;
    double mean;
    double least;
    double most;
  };

  void add(double from, double to, double level);
  const std::vector<Span>& spans() const { return spans_; }

  // Over equal parts of its whole time, which must be more than none.
  std::vector<double> means(std::size_t parts) const;

 private:
  void add(const Span& span);
  void add_to_areas(double from, double to, double level);

  std::vector<Span> spans_;
  double joined_length_ = 0;  // the most that a joined span may last

  // Joined spans are too coarse to show when a level settles. These begin with them, and are of equal length.
  std::vector<double> areas_;
  double area_length_ = 0;
};

class Charts {
 public:
  // A page with more would be too heavy to open.
  static constexpr std::size_t most_of_a_kind = 48;

  struct Level {
    std::string title;
    LevelHistory history;
  };

  struct Histogram {
    std::string title;
    std::vector<BinNote> bins;  // the first and the last are those outside its range
  };

  void add(const StepNote& step);
  void add(const LevelNote& level, std::string_view title);
  void add(const BinNote& bin, std::string_view title);

  const std::vector<Level>& levels() const { return levels_; }
  const std::vector<Histogram>& histograms() const { return histograms_; }

  // These count the ones left out too.
  std::size_t level_count() const { return level_count_; }
  std::size_t histogram_count() const { return histogram_count_; }

 private:
  // The bits of a tally's figures, and the entity that last changed it.
  using Key = std::tuple<unsigned long, unsigned long, unsigned long, EntityId>;
  using Histories = std::multimap<Key, LevelHistory>;

  static Key key_of(const TallyState& state, EntityId entity);
  Histories::iterator history_before(const StepNote& step);

  Histories histories_;
  std::vector<Level> levels_;
  std::vector<Histogram> histograms_;
  std::size_t level_count_ = 0;
  std::size_t histogram_count_ = 0;
};

}  // namespace sim

// The regions of the initial entities: groups that ask and answer each other with no delay. The compiler has proved
// that such messages stay inside them, and that the children who take part can stay with their creators.
#pragma once

#include <vector>

#include "runtime/core/initial_entities.h"

namespace sim {

class Worker;

struct Regions {
  Regions() = default;

  // 'worker' has just run set-up.
  Regions(Worker& worker, const InitialEntities& initial);

  bool exist() const { return !leaders.empty(); }
  bool joins(unsigned one, unsigned other) const { return exist() && leaders[one] == leaders[other]; }

  std::vector<unsigned> leaders;  // by id: the first entity of each one's region
  unsigned count = 0;             // a driver that has ended is none
  unsigned largest = 0;           // in initial entities
  bool has_pins = false;          // 'at' in set-up, or a file, says where some are to go
  bool has_crossings = true;      // something may reach beyond its region, or end the run
  bool may_multiply = true;       // a child may be made outside its creator's
  double least_resident_delay = infinity;
};

}  // namespace sim

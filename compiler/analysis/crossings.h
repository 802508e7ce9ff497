// What any entity of a type may ever do outside its region, and how soon, in terms of the globals alone.
#pragma once

#include "compiler/analysis/facts.h"

namespace simc {

struct Crossing {
  Prospect prospect;
  std::vector<const Expr*> conditions;  // each must hold for it to happen at all, and none changes during the run
};

class CrossingFinder {
 public:
  explicit CrossingFinder(const Program& program);

  std::vector<Crossing> crossings_of(const Entity& entity, const EntityFacts& facts);

 private:
  void find_conditions(const Stmt& stmt, std::vector<const Expr*> around);

  const Program& program_;
  Definitions definitions_;
  Arena arena_;
  std::map<const Expr*, std::vector<const Expr*>> conditions_;  // by operation
};

}  // namespace simc

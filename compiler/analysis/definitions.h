// For each variable, all the expressions that can give it a value, anywhere in some functions.
#pragma once

#include <map>
#include <vector>

#include "compiler/semantics/program.h"

namespace simc {

class Definitions {
 public:
  // An entity's parameters get their values in other entities. They are followed there only if 'across_entities'.
  explicit Definitions(const std::vector<Function*>& functions, bool across_entities = false);

  struct List {
    std::vector<const Expr*> values;  // for a container or array, its elements' too
    bool may_be_zero = false;
    bool is_complete = true;  // it is changed in no other way
  };

  const List& of(const Variable* variable) const;
  const List& of(const Function* function) const;

 private:
  void scan(const Function& function);
  void scan(const Expr& expr);

  bool across_entities_;
  std::map<const void*, List> lists_;
};

}  // namespace simc

// For each variable, all the expressions that can give it a value, anywhere in some functions.
#pragma once

#include <map>
#include <vector>

#include "compiler/semantics/program.h"

namespace simc {

class Definitions {
 public:
  // An entity's parameters get their values in other entities, and so do the globals, which the command line may set.
  enum class Reach { one_entity, parameters, parameters_and_globals };

  explicit Definitions(const std::vector<Function*>& functions, Reach reach = Reach::one_entity);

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

  Reach reach_;
  std::map<const void*, List> lists_;
};

}  // namespace simc

// Which entity types send which messages to which. Enames are followed through variables, parameters, fields,
// containers and messages, with no regard to order: the result may have a route that no run takes, but lacks none.
#pragma once

#include <map>
#include <vector>

#include "compiler/analysis/number_set.h"
#include "compiler/diagnostics/diagnostics.h"
#include "compiler/semantics/program.h"

namespace simc {

class Topology {
 public:
  struct Route {
    const Entity* from;
    const Entity* to;
    const Record* message;  // null where 'from' makes 'to'
    const Expr* operation;
    bool is_timer;  // to the sender itself
  };

  explicit Topology(const Program& program);

  // There may be one for each pair of types.
  std::vector<Route> routes() const;
  bool is_made(const Entity* entity) const { return made_.contains(numbers_.at(entity)); }

  // Reports messages that no receiver takes, and waits that no message can end.
  void warn(Diagnostics& diagnostics) const;

 private:
  using Entities = NumberSet;  // by their places in the program
  using ByMessage = std::map<const Record*, Entities>;

  // A send or a 'new', with all that it may reach.
  struct Fan {
    Route route;
    Entities to;
    const Instance* instance;  // that the operation lies in, if any
  };

  Entities only(const Entity* entity) const { return Entities(numbers_.at(entity)); }
  void find_what_is_made();
  void flow(const Function& function);
  void flow(const Expr& expr, const Function& function);
  void flow_into(const void* cell, const Entities& entities);
  void flow_into_place(const Expr& place, const Entities& entities);
  Entities named_by(const Expr& expr, const Function& function) const;
  void list_fans(const Entity& from);
  void warn_of_waits(const Entity& entity, const ByMessage& arriving, Diagnostics& diagnostics) const;

  const Program& program_;
  std::map<const Entity*, std::size_t> numbers_;
  Entities made_;
  std::map<const Function*, Entities> callers_;
  std::map<const void*, Entities> cells_;  // by variable, field or function
  bool changed_ = true;
  std::vector<Fan> fans_;
};

// Whether a value of the type can hold an ename.
bool holds_names(const Type* type);

}  // namespace simc

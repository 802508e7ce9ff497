// Builds the checked code of loops over sequences. It is ordinary code, so effects, state saving and the other analyses
// need to know nothing of what it stands for.
#pragma once

#include <span>

#include "compiler/semantics/program.h"

namespace simc {

// A deep copy, which stands at 'location'.
Expr* copy_of(Program& program, const Expr& expr, const Location& location);

class SequenceCode {
 public:
  // What 'out' gets is part of 'function'.
  SequenceCode(Program& program, Function& function, std::vector<Stmt*>& out, const Location& location)
      : program_(program), function_(function), out_(out), location_(location) {}

  // Keeps the subscripts of a place in variables, so that it can be named again and again.
  void pin(Expr& place);

  struct Loop {
    Stmt* stmt;
    Variable* position;
    const Expr* element;
  };

  // Visits the positions that the place has at the start, for as long as it still has them. The body is left empty.
  Loop loop_over(const Expr& sequence);

  // The bodies of functions whose one parameter is a sequence.
  void sort(std::span<const Field* const> key, bool largest_first);
  void find_extreme(std::string_view builtin);

 private:
  Expr* add(Expr::Kind kind, const Type* type, std::vector<Expr*> operands, std::string text = "");
  Expr* copy(const Expr& expr) { return copy_of(program_, expr, expr.location); }
  Expr* use(Variable* variable) { return program_.use(variable, location_); }
  Expr* size_of(const Expr& sequence);
  Expr* builtin(std::string_view name, const Type* type, std::vector<Expr*> operands);
  Variable* keep(const char* name, Expr* value);
  void repeat(const Loop& loop, Expr* step);

  Program& program_;
  Function& function_;
  std::vector<Stmt*>& out_;
  Location location_;
};

}  // namespace simc

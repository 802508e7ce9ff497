#include "compiler/lowering/jumps.h"

#include <deque>
#include <set>

#include "compiler/semantics/effects.h"
#include "compiler/semantics/walk.h"

namespace simc {
namespace {

using Kind = Stmt::Kind;

class Jumps {
 public:
  Jumps(Program& program, Function& function) : program_(program), function_(function) {}

  void run() {
    walk(*function_.body);
    for (const Jump& jump : jumps_) {
      const bool is_goto = jump.stmt->is(Kind::go_to);
      zero_before(jump, is_goto ? std::vector{labels_.at(jump.stmt->label)} : jump.cases);
    }
  }

 private:
  // The variables in scope at a place are a chain of these, the latest first.
  struct Declared {
    Variable* variable;
    const Declared* outer;
    int position;
  };

  struct Place {
    const Declared* scope;
    int position;
    int loop_start;  // of the innermost loop around it, or 0
  };

  struct Jump {
    Stmt* stmt;
    Place from;
    std::vector<Place> cases;
  };

  Place here() { return {scope_, ++position_, loop_start_}; }

  void walk(Stmt& stmt) {
    const Place outer = here();
    Jump* const outer_switch = switch_;
    if (stmt.is(Kind::loop) || stmt.is(Kind::do_while)) loop_start_ = position_;
    if (stmt.is(Kind::switch_on)) switch_ = &jumps_.emplace_back(Jump{&stmt, outer});
    if (stmt.is(Kind::case_label)) switch_->cases.push_back(outer);
    if (stmt.is(Kind::label)) labels_[stmt.label] = outer;
    if (stmt.is(Kind::go_to)) {
      jumps_.push_back({&stmt, outer});
      jumps_back_ = jumps_back_ || labels_.contains(stmt.label);
    }
    for (Expr* root : expressions_of(stmt)) for_each_expr(root, [&](Expr& e) { last_uses_[e.variable] = position_; });
    for (Stmt* inner : stmt.body) walk(*inner);
    for (const Branch& branch : stmt.branches) walk(*branch.body);

    switch_ = outer_switch;
    loop_start_ = outer.loop_start;
    scope_ = outer.scope;
    // An entity's own variables are zero until reached already, unless a handler has written them.
    if (stmt.variable != nullptr && stmt.variable->is(Variable::Storage::local))
      scope_ = &declarations_.emplace_back(Declared{stmt.variable, scope_, ++position_});
  }

  bool may_be_read(const Declared& declared, const Place& target) {
    return jumps_back_ || target.loop_start > declared.position || last_uses_[declared.variable] > target.position;
  }

  void zero_before(const Jump& jump, const std::vector<Place>& targets) {
    const Location location = jump.stmt->location;
    std::set<const Declared*> zeroed;
    std::vector<Stmt*> steps;
    for (const Place& target : targets) {
      const Declared* common = jump.from.scope;
      for (const Declared* passed = target.scope; passed != nullptr; passed = passed->outer) {
        while (common != nullptr && common->position > passed->position) common = common->outer;
        if (passed == common) break;
        if (!may_be_read(*passed, target) || !zeroed.insert(passed).second) continue;
        steps.push_back(zeroing(passed->variable, location));
      }
    }
    if (steps.empty()) return;
    steps.push_back(program_.add(*jump.stmt));
    *jump.stmt = {.location = location, .body = std::move(steps)};
  }

  Stmt* zeroing(Variable* variable, const Location& location) {
    Expr* target = program_.use(variable, location);
    mark_written(*target);
    Expr* zero = program_.add(Expr{.kind = Expr::Kind::zero, .type = variable->type, .location = location});
    return program_.add(
        Stmt{Kind::expression, location,
             program_.add(Expr{
                 .kind = Expr::Kind::assign, .type = zero->type, .location = location, .operands = {target, zero}})});
  }

  Program& program_;
  Function& function_;
  std::deque<Declared> declarations_;
  std::deque<Jump> jumps_;
  std::map<const Label*, Place> labels_;
  std::map<const Variable*, int> last_uses_;
  const Declared* scope_ = nullptr;
  Jump* switch_ = nullptr;
  int position_ = 0;
  int loop_start_ = 0;
  bool jumps_back_ = false;
};

}  // namespace

void zero_passed_variables(Program& program, Function& function) { Jumps(program, function).run(); }

}  // namespace simc

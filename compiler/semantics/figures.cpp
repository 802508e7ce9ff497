#include "compiler/semantics/figures.h"

#include <algorithm>
#include <set>
#include <utility>

#include "compiler/semantics/walk.h"

namespace simc {
namespace {

// A variable, a field, a function's result or the reports. That of a container stands for all its elements.
using FigureSlot = const void*;

bool holds_doubles(const Type* type) {
  while (type->element != nullptr) type = type->element;
  return type == types::float64;
}

// Where figures go, and so which slots lie between a collector and a report.
class FigureGraph {
 public:
  void add_source(FigureSlot slot) { sources_.push_back(slot); }
  void add_flow(FigureSlot from, FigureSlot to) { flows_.emplace_back(from, to); }
  void close(FigureSlot slot) { closed_.push_back(slot); }

  // For two that share their values unseen, so that both may hold the mark or neither.
  void join(FigureSlot a, FigureSlot b) {
    if (leader(a) != leader(b)) leaders_[leader(a)] = leader(b);
  }

  // Returns whether any figure gets there.
  bool find_ways_to(FigureSlot reports) {
    const std::set<FigureSlot> reached = spread(sources_, false);
    for (const FigureSlot slot : spread({reports}, true)) {
      if (reached.contains(slot)) carriers_.insert(slot);
    }
    return !carriers_.empty();
  }

  bool carries(FigureSlot slot) const { return carriers_.contains(leader(slot)); }

 private:
  FigureSlot leader(FigureSlot slot) const {
    for (auto next = leaders_.find(slot); next != leaders_.end(); next = leaders_.find(slot)) slot = next->second;
    return slot;
  }

  std::set<FigureSlot> spread(std::vector<FigureSlot> pending, bool goes_back) const {
    std::multimap<FigureSlot, FigureSlot> next;
    for (const auto& [from, to] : flows_) next.emplace(leader(goes_back ? to : from), goes_back ? from : to);
    std::set<FigureSlot> closed;
    for (const FigureSlot slot : closed_) closed.insert(leader(slot));
    std::set<FigureSlot> reached;
    while (!pending.empty()) {
      const FigureSlot slot = leader(pending.back());
      pending.pop_back();
      if (closed.contains(slot) || !reached.insert(slot).second) continue;
      for (auto [step, end] = next.equal_range(slot); step != end; ++step) pending.push_back(step->second);
    }
    return reached;
  }

  std::vector<FigureSlot> sources_;
  std::vector<FigureSlot> closed_;
  std::vector<std::pair<FigureSlot, FigureSlot>> flows_;
  std::map<FigureSlot, FigureSlot> leaders_;
  std::set<FigureSlot> carriers_;
};

// Goes over the program twice: first to fill the graph, and then to rewrite what lies on its ways.
class FigureFollower {
 public:
  FigureFollower(Program& program, const FindTwin& find_twin) : program_(program), find_twin_(find_twin) {}

  void run() {
    const std::vector<Function*> functions = program_.functions;  // without the twins that will join them
    for (const Function* function : functions) look_at(*function);
    if (!graph_.find_ways_to(reports())) return;
    rewrites_ = true;
    seen_.clear();
    for (const Function* function : functions) look_at(*function);
  }

 private:
  using Kind = Expr::Kind;

  FigureSlot reports() const { return &program_; }

  // The library's own places stay as they are: a tally of means has no use for the mark.
  template <class Place>
  FigureSlot slot(const Place* place) {
    if (place->location.is_in_library() || place->location.file == nullptr) graph_.close(place);
    return place;
  }

  FigureSlot slot_of(const Expr& expr) {
    if (!holds_doubles(expr.type)) return nullptr;
    if (expr.is(Kind::variable)) {
      if (expr.variable->is(Variable::Storage::param) || expr.variable->is(Variable::Storage::promise))
        graph_.close(expr.variable);
      return slot(expr.variable);
    }
    if (expr.is(Kind::field)) return slot(expr.field);
    if (expr.is(Kind::call)) return expr.function->body != nullptr ? slot(expr.function) : nullptr;
    const bool is_same_values = enclosing_place(expr) != nullptr || expr.is(Kind::assign) ||
                                (expr.is(Kind::convert) && expr.type->element != nullptr);
    return is_same_values ? slot_of(*expr.operands[0]) : nullptr;
  }

  void close_fields(const Type* type) {
    while (type->element != nullptr) type = type->element;
    if (type->record == nullptr || !closed_records_.insert(type->record).second) return;
    for (const Field& field : type->record->fields) {
      graph_.close(&field);
      close_fields(field.type);
    }
  }

  void look_at(const Function& function) {
    for_each_stmt(function.body, [&](Stmt& stmt) {
      if (!seen_.insert(&stmt).second) return;
      if (stmt.is(Stmt::Kind::for_each)) {
        give(stmt.value, slot(stmt.element));
        give(stmt.step, slot(stmt.variable));
        return;
      }
      if (stmt.step != nullptr) drop(*stmt.step);
      if (stmt.value != nullptr) {
        if (stmt.is(Stmt::Kind::declare)) {
          bind(stmt.value, *stmt.variable);
        } else if (stmt.is(Stmt::Kind::return_from)) {
          give(stmt.value, slot(&function));
        } else {
          stmt.is(Stmt::Kind::expression) ? drop(*stmt.value) : read(stmt.value);
        }
      }
      for (Branch& branch : stmt.branches) {
        for (Condition& condition : branch.conditions) {
          graph_.close(condition.ranker.field);
          if (condition.guard != nullptr) read(condition.guard);
          if (condition.destination != nullptr) drop(*condition.destination);
        }
      }
    });
  }

  void bind(Expr*& value, const Variable& variable) {
    const FigureSlot place = variable.is_reference && is_place(*value) ? slot_of(*value) : nullptr;
    if (variable.is(Variable::Storage::param)) graph_.close(&variable);
    if (place == nullptr) return give(value, slot(&variable));
    graph_.join(place, slot(&variable));
    drop(*value);
  }

  // Its value goes into the slot.
  void give(Expr*& expr, FigureSlot to) {
    if (to == nullptr || !holds_doubles(expr->type)) return read(expr);
    if (expr->type == types::float64) {
      if (rewrites_ && !graph_.carries(to)) return read(expr);
      if (follow(expr, to) && slot_of(*expr) == nullptr) replace(expr, "(figure held)", {expr});
    } else if (expr->is(Kind::list)) {
      if (!seen_.insert(expr).second) return;
      for (std::size_t index = 0; index < expr->operands.size(); ++index) {
        const bool is_key = expr->type->is(Type::Kind::map) && index % 2 == 0;
        give(expr->operands[index], is_key ? nullptr : to);
      }
    } else if (const FigureSlot from = slot_of(*expr)) {
      graph_.join(from, to);
      drop(*expr);
    } else {
      read(expr);
    }
  }

  // The letter that Figure::through() knows it by, or 0.
  static char simple_function(const Expr& expr) {
    if (expr.is(Kind::unary)) return expr.text == "-" ? '-' : 0;
    if (expr.is(Kind::call)) return expr.function->body == nullptr && expr.function->name == "round" ? 'r' : 0;
    if (expr.is_builtin("fabs") || expr.is_builtin("abs")) return 'a';
    const bool is_known = expr.is_builtin("sqrt") || expr.is_builtin("floor") || expr.is_builtin("ceil");
    return is_known ? expr.builtin->name[0] : '\0';
  }

  // For a double that is on its way to a slot. Returns whether it may be missing.
  bool follow(Expr*& expr, FigureSlot to) {
    if (expr->type != types::float64 || expr->value) {
      read(expr);
      return false;
    }
    if (figures_.contains(expr)) return true;
    const bool is_library_method =
        expr->is(Kind::call) && expr->function->is(Function::Kind::method) && expr->function->location.is_in_library();
    if (Function* twin = is_library_method ? find_twin_(*expr) : nullptr) {
      graph_.add_source(to);
      drop(*expr);
      if (!rewrites_) return false;
      Expr* call = program_.add(*expr);
      call->function = twin;
      return replace(expr, "(figure)", {call});
    }
    // It may stand in the tree a second time, where it must stay as it is.
    if (rewrites_ && slot_of(*expr) == nullptr && !plain_.contains(expr)) expr = program_.add(*expr);
    if (expr->is(Kind::conditional)) {
      read(expr->operands[0]);
      const bool first = follow(expr->operands[1], to);
      return follow(expr->operands[2], to) || first;
    }
    if (expr->is(Kind::binary) && expr->text.size() == 1 &&
        std::string_view("+-*/").find(expr->text) != std::string_view::npos) {
      const bool first = follow(expr->operands[0], to);
      return (follow(expr->operands[1], to) || first) &&
             replace(expr, "(figure with)", {expr->operands[0], letter(expr->text[0], *expr), expr->operands[1]});
    }
    if (const char function = simple_function(*expr); function != 0 && expr->operands.size() == 1)
      return follow(expr->operands[0], to) &&
             replace(expr, "(figure through)", {expr->operands[0], letter(function, *expr)});
    const FigureSlot from = slot_of(*expr);
    if (from != nullptr) graph_.add_flow(from, to);
    drop(*expr);
    return rewrites_ && from != nullptr && graph_.carries(from);
  }

  // Its value is used for anything else.
  void read(Expr*& expr) {
    if (plain_.contains(expr)) return;
    const FigureSlot from = slot_of(*expr);
    drop(*expr);
    if (from == nullptr) return;
    if (expr->type != types::float64) {
      graph_.close(from);
    } else if (rewrites_ && graph_.carries(from)) {
      expr = builtin("(figure's value)", *expr, {expr});
      plain_.insert(expr);
    }
  }

  // Sees only to its operands. One expression may stand in the tree twice.
  void drop(Expr& expr) {
    if (figures_.contains(&expr) || plain_.contains(&expr) || !seen_.insert(&expr).second) return;
    graph_.close(expr.ranker.field);
    std::vector<Expr*>& operands = expr.operands;
    std::size_t done = 0;
    if (expr.is(Kind::assign) || expr.is(Kind::increment)) return change(expr);
    if (expr.is(Kind::method)) return use_container(expr);
    if (expr.is_builtin("report")) return report(expr);
    if (enclosing_place(expr) != nullptr || expr.is_builtin("(keys)") ||
        (expr.is(Kind::convert) && slot_of(expr) != nullptr)) {
      drop(*operands[done++]);
    } else if (expr.is(Kind::call) && expr.function->body != nullptr) {
      for (; done < operands.size(); ++done) bind(operands[done], *expr.function->parameters[done]);
    } else if (expr.is(Kind::create)) {
      for (const Variable* parameter : expr.entity->parameters) bind(operands[done++], *parameter);
    } else if (expr.is(Kind::list) && expr.type->record != nullptr) {
      for (; done < operands.size(); ++done) give(operands[done], slot(&expr.type->record->fields[done]));
    } else if (expr.is(Kind::binary) || expr.is(Kind::builtin) || expr.is(Kind::call)) {
      for (const Expr* operand : operands) close_fields(operand->type);
    }
    for (; done < operands.size(); ++done) read(operands[done]);
  }

  void report(Expr& call) {
    read(call.operands[0]);
    if (call.operands[1]->type != types::float64) return read(call.operands[1]);
    if (follow(call.operands[1], reports())) call.builtin = &builtin_named("(report figure)");
  }

  void change(Expr& expr) {
    Expr& target = *expr.operands[0];
    const FigureSlot to = slot_of(target);
    drop(target);
    if (expr.is(Kind::assign) && expr.text.empty()) return give(expr.operands[1], to);
    if (to == nullptr || !can_be_written_out(expr)) {
      graph_.close(to);
      if (expr.is(Kind::assign)) read(expr.operands[1]);
    } else if (!rewrites_ || !graph_.carries(to)) {
      give(expr.operands[1], to);
    } else {
      Expr* before = program_.use(target.variable, target.location);
      expr.operands[1] = program_.add(Expr{.kind = Kind::binary,
                                           .type = types::float64,
                                           .location = expr.location,
                                           .operands = {before, expr.operands[1]},
                                           .text = std::exchange(expr.text, "")});
      give(expr.operands[1], to);
    }
  }

  // Whether 'x += y' is sure to do the same as 'x = x + y'.
  static bool can_be_written_out(const Expr& expr) {
    if (!expr.is(Kind::assign) || !expr.operands[0]->is(Kind::variable) || expr.operands[1]->type != types::float64)
      return false;
    bool may_write = false;
    for_each_expr(expr.operands[1], [&](const Expr& part) {
      const bool is_models_call = part.is(Kind::call) && !(part.function->is(Function::Kind::method) &&
                                                           part.function->location.is_in_library());
      may_write = may_write || is_models_call || part.is(Kind::assign) || part.is(Kind::increment);
    });
    return !may_write;
  }

  void use_container(Expr& call) {
    const FigureSlot elements = slot_of(*call.operands[0]);
    drop(*call.operands[0]);
    if (call.method->name == "count" && !call.operands[0]->type->is(Type::Kind::map)) {
      graph_.close(elements);
      close_fields(call.operands[0]->type);
    }
    for (std::size_t index = 1; index < call.operands.size(); ++index)
      give(call.operands[index], call.method->signature[index] == 'T' ? elements : nullptr);
  }

  Expr* letter(char value, const Expr& at) { return program_.number(value, types::character, at.location); }

  Expr* builtin(std::string_view name, const Expr& at, std::vector<Expr*> operands) {
    return program_.add(Expr{.kind = Kind::builtin,
                             .type = types::float64,
                             .location = at.location,
                             .operands = std::move(operands),
                             .builtin = &builtin_named(name)});
  }

  bool replace(Expr*& expr, std::string_view name, std::vector<Expr*> operands) {
    expr = builtin(name, *expr, std::move(operands));
    figures_.insert(expr);
    return true;
  }

  Program& program_;
  const FindTwin& find_twin_;
  FigureGraph graph_;
  bool rewrites_ = false;
  std::set<const void*> seen_;
  std::set<const Record*> closed_records_;
  std::set<const Expr*> figures_;  // those that this has made,
  std::set<const Expr*> plain_;    // and those that give their values
};

}  // namespace

void follow_figures(Program& program, const FindTwin& find_twin) { FigureFollower(program, find_twin).run(); }

}  // namespace simc

// record(table, value), whose columns are the fields of a struct.
#include "compiler/semantics/checker.h"
#include "support/record_tables.h"

namespace simc {
namespace {

constexpr std::size_t most_columns = 1000;

// In the forms that runtime/model/records.h takes.
struct RowShape {
  void add(const Type* type, const std::string& name) {
    if (count > most_columns) return;
    if (!type->is(Type::Kind::record)) {
      columns.append(count++ == 0 ? "" : " ").append({letter_of(type), ':'}).append(name);
      outline += '.';
      return;
    }
    outline += '(';
    for (const Field& field : type->record->fields) {
      if (!field.is_stamp) add(field.type, name.empty() ? field.name : name + "." + field.name);
    }
    outline += ')';
  }

  static char letter_of(const Type* type) {
    if (type == types::boolean) return 'b';
    if (type == types::uint64) return 'u';
    if (type == types::ename) return 'e';
    return type->is_integer() ? 'i' : type->is_real() ? 'r' : 't';
  }

  std::string columns;
  std::string outline;
  std::size_t count = 0;
};

Expr* pattern_of(Program& program, const std::string& text, const Location& location) {
  return program.add(Expr{.kind = Expr::Kind::pattern, .type = types::string, .location = location, .text = text});
}

}  // namespace

Expr* Checker::call_record(const ast::Expr& syntax) {
  if (!has_arguments(syntax, "record", 2)) return error_at(syntax.location);
  Expr* table = check_as(*syntax.operands[1], types::string, "the name of a table");
  Expr* value = check(*syntax.operands[2]);
  if (table->type->is_error() || value->type->is_error()) return error_at(syntax.location);
  if (!value->type->is(Type::Kind::record)) {
    report(Problem::bad_row, value->location, {"must be a struct, not '" + spell(value->type) + "'"})
        .with_fix("make a struct with a field for each column");
    return error_at(syntax.location);
  }
  RowShape shape;
  shape.add(value->type, "");
  if (shape.count > most_columns) {
    report(Problem::bad_row, value->location, {"may have at most " + std::to_string(most_columns) + " columns"});
    return error_at(syntax.location);
  }

  const auto [known, is_new] = column_lists_.try_emplace(shape.columns, std::ssize(column_lists_));
  const auto number = [&, list = known->second] { return program_.number(list, types::int64, syntax.location); };
  if (is_new) {
    table_declarations_.push_back(builtin_call("(columns)", types::nothing, syntax.location,
                                               {number(), pattern_of(program_, shape.columns, syntax.location)}));
  }
  if (const Expr* literal = literal_text(table)) {
    if (is_new_table(literal->text, known->second, table->location)) {
      Expr* name = program_.add(Expr(*literal));
      table_declarations_.push_back(builtin_call("(table)", types::nothing, syntax.location, {name, number()}));
    }
    table = pattern_of(program_, literal->text, table->location);  // saves making a string
  }
  return builtin_call("record", types::nothing, syntax.location,
                      {table, number(), pattern_of(program_, shape.outline, syntax.location), value});
}

bool Checker::is_new_table(const std::string& name, std::int64_t columns, const Location& location) {
  if (sim::is_standard_table(name)) {
    report(Problem::bad_table_name, location, {name, "the records have a table of that name already"});
  } else if (sim::usable_table_name(name) != name) {
    report(Problem::bad_table_name, location,
           {name, "a name has 1 to 200 bytes, no control characters, and no 'sqlite_' in front"});
  }
  const auto [first, is_new] = tables_.try_emplace(sim::in_lower_case(name), RecordedTable{name, columns, location});
  if (first->second.name != name) {
    report(Problem::bad_table_name, location, {name, "SQL cannot tell it from '" + first->second.name + "'"})
        .note(first->second.location, "the other is here");
  } else if (first->second.columns != columns) {
    report(Problem::other_columns, location, {name}).note(first->second.location, "the other is here");
  }
  return is_new;
}

// A table that gets no row is there all the same.
void Checker::declare_tables() {
  std::vector<Stmt*>& body = program_.initializer->body->body;
  auto place = body.begin();
  for (Expr* call : table_declarations_)
    place = body.insert(place,
                        program_.add(Stmt{.kind = Stmt::Kind::expression, .location = call->location, .value = call})) +
            1;
}

}  // namespace simc

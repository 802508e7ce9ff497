#include "compiler/syntax/slips.h"

#include <algorithm>
#include <array>

#include "compiler/syntax/type_names.h"

namespace simc {
namespace {

// A shape is tokens between spaces. NAME, TYPE and NUMBER stand for any such token, and !x for any token but x.
struct Slip {
  std::string_view shape;
  Problem problem;
  const char* text;
  const char* fix;
};

constexpr const char* entity_form = "write 'entity name { int a, double b } { body }', with '{}' for no parameters";
constexpr const char* binding_form =
    "a range 'for' over a map gives the keys: write 'for (auto key : m)', and 'm[key]' for the value";
constexpr const char* generic_form =
    "write the types after the name: 'T f<T>(T x)', 'struct box<T>' or 'entity store<T>'";

constexpr auto slips = std::to_array<Slip>({
    {"auto [ NAME ,", Problem::not_in_language, "structured bindings", binding_form},
    {"auto & [ NAME ,", Problem::not_in_language, "structured bindings", binding_form},
    {"( * NAME )", Problem::pointer, "", "to choose between functions, use a switch"},
    {"TYPE : :", Problem::wrong_form, "a struct's function is defined inside the struct", "move its body there"},
    {"NAME : :", Problem::not_in_language, "name spaces", "write 'vector', 'map' and 'string' alone"},
    {"using namespace", Problem::not_in_language, "name spaces", "remove this line"},
    {"class NAME", Problem::not_in_language, "classes", "a struct can have functions: 'struct box { ... };'"},
    {"template <", Problem::not_in_language, "templates", generic_form},
    {"TYPE NAME : NUMBER ;", Problem::not_in_language, "bit-fields", "use a whole integer, or a bool"},
    {"( NAME ) TYPE NAME", Problem::wrong_form, "a parameter's type stands before its name", "write 'f(int x)'"},
    {"finalize !{", Problem::wrong_form, "the statements of 'finalize' stand in braces", "write 'finalize { ... }'"},
    {"st !(", Problem::wrong_form, "a guard stands in brackets", "write 'st (condition)'"},
    {"new NAME !{", Problem::wrong_form, "an entity's arguments stand in braces", "write 'new type{arguments}'"},
    {"with NAME (", Problem::wrong_form, "a message's fields stand in braces", "write 'with type{fields}'"},
    {"entity NAME !{", Problem::wrong_form, "an entity's parameters stand in braces", entity_form},
    {"vector !<", Problem::wrong_form, "a vector needs the type of its elements", "write 'vector<int>'"},
    {"deque !<", Problem::wrong_form, "a deque needs the type of its elements", "write 'deque<int>'"},
    {"map !<", Problem::wrong_form, "a map needs the types of its keys and values", "write 'map<string, int>'"},
});

bool fits(std::string_view wanted, const Token& token) {
  if (wanted == "NAME") return token.kind == TokenKind::word && !is_reserved(token.text);
  if (wanted == "TYPE") return token.kind == TokenKind::type_name || is_type_word(token);
  if (wanted == "NUMBER") return token.kind == TokenKind::number;
  return wanted.starts_with('!') ? !token.is(wanted.substr(1)) : token.text == wanted;
}

// How many tokens the shape covers, or none.
std::size_t match(std::string_view shape, std::span<const Token> tokens) {
  std::size_t count = 0;
  for (; !shape.empty(); ++count) {
    const std::string_view wanted = shape.substr(0, shape.find(' '));
    if (count == tokens.size() || !fits(wanted, tokens[count])) return 0;
    shape.remove_prefix(std::min(wanted.size() + 1, shape.size()));
  }
  return count;
}

// Where a word stands as the name in a declaration, it is no syntax.
bool is_declared(std::span<const Token> tokens, std::size_t at) {
  return at > 0 && tokens[at].is_one_of({"st", "new", "entity", "vector", "deque", "map"}) &&
         fits("TYPE", tokens[at - 1]);
}

bool report_shape(std::span<const Token> tokens, std::size_t error, Diagnostics& diagnostics) {
  constexpr std::size_t longest_shape = 5;
  for (std::size_t at = std::max(error, longest_shape) - longest_shape; at <= error; ++at) {
    for (const Slip& slip : slips) {
      const std::size_t length = match(slip.shape, tokens.subspan(at));
      const bool is_stray_word = tokens[at].is("st") ? at == 0 || !tokens[at - 1].is(")") : is_declared(tokens, at);
      // The parser takes a lone 'st' for a variable, and goes on a little further.
      if (length != 0 && tokens[at + length - 1].kind == TokenKind::open_types && !tokens[at].is("template")) continue;
      if (length == 0 || at + length + (tokens[at].is("st") ? 1 : 0) <= error || is_stray_word) continue;
      diagnostics.report(slip.problem, tokens[at].location, {slip.text}).with_fix(slip.fix);
      return true;
    }
  }
  return false;
}

bool is_in_entity_parameters(std::span<const Token> tokens, std::size_t error) {
  return tokens[0].is("entity") && error > 2 && tokens[2].is("{") &&
         std::ranges::count(tokens.first(error), "}", &Token::text) == 0;
}

}  // namespace

std::span<const Token> statement_before(std::span<const Token> tokens, std::size_t error) {
  std::size_t first = error;
  while (first > 0 && !tokens[first - 1].is_one_of({";", "{", "}"})) --first;
  return tokens.subspan(first, error - first);
}

bool report_slip(std::span<const Token> tokens, std::size_t error, Diagnostics& diagnostics) {
  const Token& found = tokens[error];
  const auto report = [&](Problem problem, const char* text, const std::string& fix) {
    diagnostics.report(problem, found.location, {text}).with_fix(fix);
    return true;
  };
  if (report_shape(tokens, error, diagnostics)) return true;
  if (error == 0) return false;
  const Token& before = tokens[error - 1];
  const std::span<const Token> statement = statement_before(tokens, error);
  if (is_in_entity_parameters(tokens, error) && (found.is(";") || (statement.empty() && found.kind == TokenKind::word)))
    return report(Problem::wrong_form, "an entity's first braces hold its parameters, between commas", entity_form);
  if (found.is_one_of({"mtype", "ctype"}) && before.is("or") && statement.size() == 1) {
    return report(Problem::wrong_form, "the branches of a wait stand together in braces",
                  "write 'wait until { mtype(a) statement or mtype(b) statement }'");
  }
  if (is_type_word(found) && tokens[error + 1].is("(") && before.kind == TokenKind::sign && !statement.empty())
    return report(Problem::wrong_form, "a cast has its type in brackets", "write '(" + found.text + ")value'");
  if (found.is("(") && statement.size() == 1 && before.kind == TokenKind::type_name)
    return report(Problem::not_in_language, "constructors",
                  "give a field its initial value as 'int x = 1;', and others in braces");
  return false;
}

std::string form_of_statement(std::span<const Token> tokens, std::size_t error) {
  if (is_in_entity_parameters(tokens, error)) return entity_form;
  for (std::size_t at = error + 1; at-- > 0 && (at == error || !tokens[at].is(";"));) {
    const Token& token = tokens[at];
    if (token.is("new")) return "write 'new type{arguments}'";
    if (token.is("invoke")) return "write 'invoke receiver with type{fields} after delay;'";
    if (token.is("hold")) return "write 'hold(time);'";
    if (token.is("wait")) return "write 'wait time until { mtype(a) statement or mtype(b) statement }'";
    if (token.is("for")) return "write 'for (start; test; step)', or 'for (type name : sequence)'";
    if (token.is("message")) return "write 'message name { int a; double b; };'";
    if (token.is("param")) return "write 'param type name = default;'";
    if (token.is("entity") && error - at < 5) return entity_form;
  }
  return error == 0 ? "outside entities and functions there are only declarations, and each begins with a type" : "";
}

}  // namespace simc

#include "compiler/syntax/slips.h"

#include <algorithm>
#include <array>

#include "compiler/syntax/type_names.h"

namespace simc {
namespace {

// A shape is tokens between spaces. NAME, TYPE, NUMBER, TEXT and CHARACTER stand for any such token, and !x for any
// token but x.
struct Slip {
  std::string_view shape;
  Problem problem;
  const char* text;
  const char* fix;
};

constexpr const char* entity_form = "write 'entity name { int a, double b } { body }', with '{}' for no parameters";
constexpr const char* binding_form =
    "a range 'for' over a map gives the keys: write 'for (auto key : m)', and 'm[key]' for the value";
constexpr const char* lambda_form = "write a function; sort(v, field) sorts by a field";
constexpr const char* loop_form = "write 'for (start; test; step)', or 'for (type name : sequence)'";
constexpr const char* generic_form =
    "write the types after the name: 'T f<T>(T x)', 'struct box<T>' or 'entity store<T>'";

constexpr auto slips = std::to_array<Slip>({
    {"auto [ NAME ,", Problem::not_in_language, "structured bindings", binding_form},
    {"auto & [ NAME ,", Problem::not_in_language, "structured bindings", binding_form},
    {"( * NAME )", Problem::pointer, "", "to choose between functions, use a switch"},
    {"TYPE : :", Problem::wrong_form, "a struct's function is defined inside the struct", "move its body there"},
    {"NAME : :", Problem::not_in_language, "name spaces", "write 'vector', 'map' and 'string' alone"},
    {"using namespace", Problem::not_in_language, "name spaces", "remove this line"},
    {"enum TYPE NAME :", Problem::wrong_form, "an enum is always an int", "remove the ':' and the type"},
    {"enum TYPE :", Problem::wrong_form, "an enum is always an int", "remove the ':' and the type"},
    {"TYPE operator !( (", Problem::not_in_language, "overloaded operators",
     "write a function; sort(v, field) sorts by a field"},
    {"[ ] (", Problem::not_in_language, "lambdas", lambda_form},
    {"[ & ] (", Problem::not_in_language, "lambdas", lambda_form},
    {"[ = ] (", Problem::not_in_language, "lambdas", lambda_form},
    {"array < TYPE , NUMBER", Problem::wrong_form, "an array has its size after its name", "write 'int a[3]'"},
    {"numeric_limits < TYPE", Problem::not_in_language, "numeric_limits", "use INFINITY, DBL_MAX, INT_MAX or LONG_MAX"},
    {"= [", Problem::wrong_form, "a list stands in braces", "write '{1, 2, 3}'"},
    {"TEXT :", Problem::wrong_form, "an entry of a map stands in braces", "write '{{key, value}, {key, value}}'"},
    {"f TEXT", Problem::not_in_language, "f-strings", "use format(\"%d\", n)"},
    {"NUMBER CHARACTER", Problem::wrong_form, "a number has no separators", "write its digits together"},
    {"not NAME", Problem::wrong_form, "'not' is no operator", "write '!'"},
    {"not msg", Problem::wrong_form, "'not' is no operator", "write '!'"},
    {"if !(", Problem::wrong_form, "a condition stands in brackets",
     "write 'if (condition) { ... }'; a choice of values is 'condition ? a : b'"},
    {"while !(", Problem::wrong_form, "a condition stands in brackets", "write 'while (condition) { ... }'"},
    {"wait for", Problem::wrong_form, "a wait has 'until'", "write 'wait until mtype(name)', or 'hold(time);'"},
    {"for !(", Problem::wrong_form, "the head of a 'for' stands in brackets", loop_form},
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

// Statements of other languages, by their first word.
constexpr auto first_words = std::to_array<Slip>({
    {"def", Problem::wrong_form, "a function begins with the type of its result",
     "write 'void name(int a) { ... }'; a process is an 'entity'"},
    {"elif", Problem::wrong_form, "there is no 'elif'", "write 'else if'"},
    {"import", Problem::not_in_language, "imports", "include a file of the library, as in '#include <sim/random.sim>'"},
    {"from", Problem::not_in_language, "imports", "include a file of the library, as in '#include <sim/random.sim>'"},
    {"yield", Problem::wrong_form, "a call waits by itself", "leave out 'yield'; 'hold(time);' lets time pass"},
    {"with", Problem::not_in_language, "'with' blocks", "call acquire and release, from <sim/resources.sim>"},
    {"assert", Problem::wrong_form, "'assert' is a function", "write 'assert(condition);'"},
    {"try", Problem::not_in_language, "exceptions", "give back a bool; error(\"...\") ends the run"},
    {"using", Problem::wrong_form, "a type gets another name from 'typedef'", "write 'typedef double name;'"},
    {"public", Problem::wrong_form, "all of a struct is public", "remove this label"},
    {"private", Problem::wrong_form, "all of a struct is public", "remove this label"},
});

bool fits(std::string_view wanted, const Token& token) {
  if (wanted == "NAME") return token.kind == TokenKind::word && !is_reserved(token.text);
  if (wanted == "TYPE") return token.kind == TokenKind::type_name || is_type_word(token);
  if (wanted == "NUMBER") return token.kind == TokenKind::number;
  if (wanted == "TEXT") return token.kind == TokenKind::text;
  if (wanted == "CHARACTER") return token.kind == TokenKind::character;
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

// 'statement' ends with the token at which parsing failed.
bool report_first_word(std::span<const Token> statement, Diagnostics& diagnostics) {
  const auto* slip = std::ranges::find(first_words, statement[0].text, &Slip::shape);
  // A model may use these words as names.
  const bool is_name = statement.size() > 1 && statement[1].kind == TokenKind::sign &&
                       !statement[1].is_one_of({"{", ":"}) && !(statement[1].is("(") && statement[0].is("elif"));
  if (slip == first_words.end() || is_name) return false;
  diagnostics.report(slip->problem, statement[0].location, {slip->text}).with_fix(slip->fix);
  return true;
}

// 'wait until level > 3'
bool report_condition(std::span<const Token> statement, Diagnostics& diagnostics) {
  const auto until = std::ranges::find(statement, "until", &Token::text);
  const auto has = [&](std::string_view word) { return std::ranges::count(statement, word, &Token::text) != 0; };
  if (!has("wait") || statement.end() - until < 2 || until[1].is("{") || has("mtype") || has("ctype")) return false;
  if (until[1].kind == TokenKind::word && is_close(until[1].text, "mtype")) return false;
  Diagnostic& diagnostic = diagnostics.report(Problem::waits_for_condition, until[1].location);
  if (statement.end() - until == 3 && fits("NAME", until[1]) &&
      (until[2].is_one_of({";", "{"}) || until[2].kind == TokenKind::word))
    diagnostic.with_fix("if that is a message, write 'wait until mtype(" + until[1].text + ")'");
  return true;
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
  const std::span<const Token> statement = statement_before(tokens, error);
  const std::span<const Token> so_far = tokens.subspan(error - statement.size(), statement.size() + 1);
  if (report_first_word(so_far, diagnostics) || report_condition(so_far, diagnostics)) return true;
  if (error == 0) return false;
  const Token& before = tokens[error - 1];
  if (is_in_entity_parameters(tokens, error) && (found.is(";") || (statement.empty() && found.kind == TokenKind::word)))
    return report(Problem::wrong_form, "an entity's first braces hold its parameters, between commas", entity_form);
  if (found.is_one_of({"mtype", "ctype"}) && before.is("or")) {
    return report(Problem::wrong_form, "the branches of a wait stand together in braces, each with its statement",
                  "write 'wait until { mtype(a) statement or mtype(b) statement }'; a statement may be just ';'");
  }
  const auto count = [&](std::string_view text) { return std::ranges::count(statement, text, &Token::text); };
  const bool is_in_brackets = count("(") > count(")");
  if (found.is_one_of({"and", "or"}) && (is_in_brackets || count("=") > count("mtype")) &&
      !tokens[error + 1].is("mtype"))
    return report(Problem::wrong_form, "'and' and 'or' join only the parts of a wait",
                  found.is("and") ? "write '&&'" : "write '||'");
  if (found.is("in") && is_in_brackets)
    return report(Problem::wrong_form, "'in' is no operator",
                  count("for") != 0 ? loop_form : "use count(x), as in 'm.count(key) > 0'");
  if (found.is("hold") && tokens[error + 1].is("(") && before.kind == TokenKind::sign && !statement.empty() &&
      !before.is(")"))
    return report(Problem::wrong_form, "'hold' is a statement, and has no value",
                  "write 'hold(time);' by itself, or as the step of a 'for'");
  if (found.is(":") && fits("NAME", before) && error > 1 && tokens[error - 2].is_one_of({"{", ","}) &&
      !is_in_brackets && count("?") == 0)
    return report(Problem::wrong_form, "a field in a list is named with a dot", "write '." + before.text + " = value'");
  if (found.is("{") && fits("NAME", before) && statement.size() > 1 && tokens[error - 2].is_one_of({"(", ",", "="}) &&
      count("entity") == 0) {
    diagnostics.report(Problem::unknown_type, before.location, {before.text})
        .with_fix(
            "a message is sent by 'invoke receiver with type{fields}', and an entity made by 'new type{arguments}'");
    return true;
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
    if (token.is("for")) return loop_form;
    if (token.is("message")) return "write 'message name { int a; double b; };'";
    if (token.is("param")) return "write 'param type name = default;'";
    if (token.is("entity") && error - at < 5) return entity_form;
  }
  return error == 0 ? "outside entities and functions there are only declarations, and each begins with a type" : "";
}

}  // namespace simc

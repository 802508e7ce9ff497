#include "compiler/syntax/macros.h"

#include <algorithm>

namespace simc {
namespace {

constexpr std::size_t most_tokens_produced = 2'000'000;
constexpr int deepest_arguments = 200;

// Pending tokens are a stack. A 'newline' on it, named after a macro, marks where that macro's expansion ends.
bool is_marker(const Token& token) { return token.kind == TokenKind::newline; }

Token text_token(std::string_view contents, const Location& location) {
  std::string quoted = "\"";
  for (const char letter : contents) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return {TokenKind::text, quoted + '"', location};
}

}  // namespace

std::string spelling_of(std::span<const Token> tokens) {
  std::string text;
  for (const Token& token : tokens) text.append(token.follows_space && !text.empty() ? " " : "").append(token.text);
  return text;
}

void Macros::define(std::span<const Token> line) {
  const Token& name = line.front();
  line = line.subspan(1);
  Macro macro{.location = name.location};
  macro.takes_arguments = !line.empty() && line[0].is("(") && !line[0].follows_space;
  if (macro.takes_arguments && !read_parameters(line, macro)) {
    diagnostics_.report(Problem::bad_directive, name.location, {"a macro's parameters are names between commas"});
    return;
  }
  macro.body.assign(line.begin(), line.end());
  const auto old = macros_.find(name.text);
  if (old != macros_.end() && spelling_of(old->second.body) != spelling_of(macro.body)) {
    diagnostics_.report(Problem::macro_redefined, name.location, {name.text}).note(old->second.location, "it was this");
  }
  macros_[name.text] = std::move(macro);
}

bool Macros::read_parameters(std::span<const Token>& line, Macro& macro) {
  std::size_t at = 1;
  for (bool more = line.size() < 2 || !line[1].is(")"); more; at += more ? 2 : 1) {
    if (at + 1 >= line.size() || macro.is_variadic) return false;
    macro.is_variadic = line[at].is("...");
    if (!macro.is_variadic && line[at].kind != TokenKind::word) return false;
    macro.parameters.push_back(macro.is_variadic ? "__VA_ARGS__" : line[at].text);
    more = line[at + 1].is(",");
  }
  if (!line[at].is(")")) return false;
  line = line.subspan(at + 1);
  return true;
}

// Gives an 'end' token if there is none.
Token Macros::take(Tokens& pending) {
  for (; !pending.empty() && is_marker(pending.back()); pending.pop_back()) expanding_.erase(pending.back().text);
  if (pending.empty()) return {};
  Token token = std::move(pending.back());
  pending.pop_back();
  if (token.kind == TokenKind::word && expanding_.contains(token.text)) token.is_spent = true;
  return token;
}

Tokens Macros::expand(Tokens tokens) {
  std::ranges::reverse(tokens);
  Tokens expanded;
  ++depth_;
  for (Token token = take(tokens); token.kind != TokenKind::end; token = take(tokens)) {
    const bool may_expand = token.kind == TokenKind::word && !token.is_spent && !gave_up_;
    const auto found = may_expand ? macros_.find(token.text) : macros_.end();
    const auto next = std::find_if_not(tokens.rbegin(), tokens.rend(), is_marker);
    if (found != macros_.end() && (!found->second.takes_arguments || (next != tokens.rend() && next->is("(")))) {
      expand_use(token, found->second, tokens);
    } else if (token.is("__LINE__")) {
      expanded.push_back({TokenKind::number, std::to_string(token.location.line()), token.location});
    } else if (token.is("__FILE__")) {
      expanded.push_back(text_token(token.location.file->name(), token.location));
    } else {
      expanded.push_back(std::move(token));
    }
  }
  --depth_;
  return expanded;
}

void Macros::expand_use(const Token& use, const Macro& macro, Tokens& pending) {
  if (produced_ > most_tokens_produced || depth_ > deepest_arguments) {
    diagnostics_.report(Problem::macro_too_large, use.location, {use.location.excerpt()});
    gave_up_ = true;
    return;
  }
  Token whole_use = use;
  std::optional<std::vector<Tokens>> arguments = std::vector<Tokens>();
  if (macro.takes_arguments) arguments = take_arguments(whole_use, macro, pending);
  if (!arguments) return;
  Tokens replacement = substitute(whole_use, macro, *arguments);
  if (!replacement.empty()) replacement.front().follows_space = use.follows_space;
  produced_ += replacement.size() + 1;
  expanding_.insert(use.text);
  pending.push_back({TokenKind::newline, use.text, use.location});
  pending.insert(pending.end(), replacement.rbegin(), replacement.rend());
}

// Widens the location of 'use' over them.
std::optional<std::vector<Tokens>> Macros::take_arguments(Token& use, const Macro& macro, Tokens& pending) {
  take(pending);
  std::vector<Tokens> arguments(1);
  for (int depth = 0;;) {
    Token token = take(pending);
    if (token.kind == TokenKind::end) {
      diagnostics_.report(Problem::macro_unclosed, use.location, {use.text});
      return std::nullopt;
    }
    depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
    if (depth < 0) {
      use.location = use.location.through(token.location);
      break;
    }
    if (depth == 0 && token.is(",") && !(macro.is_variadic && arguments.size() == macro.parameters.size())) {
      arguments.emplace_back();
    } else {
      arguments.back().push_back(std::move(token));
    }
  }
  if (macro.parameters.empty() && arguments.size() == 1 && arguments[0].empty()) arguments.clear();
  if (macro.is_variadic && arguments.size() + 1 == macro.parameters.size()) arguments.emplace_back();
  if (arguments.size() == macro.parameters.size()) return arguments;
  diagnostics_
      .report(Problem::macro_arguments, use.location,
              {use.text, counted(macro.parameters.size(), "argument"), std::to_string(arguments.size())})
      .note(macro.location, "it is defined here");
  return std::nullopt;
}

Tokens Macros::substitute(const Token& use, const Macro& macro, const std::vector<Tokens>& arguments) {
  const Tokens& body = macro.body;
  const auto argument_at = [&](std::size_t at) -> const Tokens* {
    if (at >= body.size()) return nullptr;
    const auto found = std::ranges::find(macro.parameters, body[at].text);
    return found == macro.parameters.end() ? nullptr
                                           : &arguments[static_cast<std::size_t>(found - macro.parameters.begin())];
  };

  Tokens result;
  bool pasting = false;
  bool left_is_empty = true;
  for (std::size_t at = 0; at < body.size(); ++at) {
    if (body[at].is("##")) {
      pasting = true;
      continue;
    }
    const bool follows_space = body[at].follows_space;
    Tokens piece{body[at]};
    piece[0].location = use.location;
    if (body[at].is("#") && argument_at(at + 1) != nullptr) {
      piece = {text_token(spelling_of(*argument_at(++at)), use.location)};
    } else if (const Tokens* argument = argument_at(at)) {
      piece = pasting || (at + 1 < body.size() && body[at + 1].is("##")) ? *argument : expand(*argument);
    }
    if (!piece.empty()) piece[0].follows_space = follows_space;

    // ', ## __VA_ARGS__' drops its comma when there are no arguments.
    const bool optional_comma = pasting && !left_is_empty && result.back().is(",") && body[at].is("__VA_ARGS__");
    if (optional_comma && piece.empty()) result.pop_back();
    const bool joins = pasting && !optional_comma && !left_is_empty && !piece.empty();
    if (joins) paste(result.back(), piece[0]);
    result.insert(result.end(), piece.begin() + (joins ? 1 : 0), piece.end());
    left_is_empty = piece.empty() && (left_is_empty || !pasting || optional_comma);
    pasting = false;
  }
  return result;
}

void Macros::paste(Token& left, const Token& right) {
  const SourceFile joined("", left.text + right.text, false, 0);
  const Tokens tokens = lex(joined);
  if (tokens.size() == 1) {
    left = {tokens[0].kind, tokens[0].text, left.location, left.follows_space};
  } else {
    diagnostics_.report(Problem::bad_paste, left.location, {joined.text()});
  }
}

}  // namespace simc

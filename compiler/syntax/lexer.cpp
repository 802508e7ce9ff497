#include <SimLexer.h>
#include <SimParser.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "compiler/source/limits.h"
#include "compiler/syntax/token.h"

namespace simc {
namespace {

using simc_grammar::SimLexer;
using simc_grammar::SimParser;

// ANTLR gives a token's text in quotes, and its later versions escape a question mark.
std::string spelling_of(const std::string& literal) {
  constexpr std::string_view escaped = "\\u003F";
  std::string text = literal.substr(1, literal.size() - 2);
  for (std::size_t at = text.find(escaped); at != std::string::npos; at = text.find(escaped))
    text.replace(at, escaped.size(), 1, '?');
  return text;
}

const std::map<std::string, std::size_t, std::less<>>& spelled_tokens() {
  static const auto types = [] {
    antlr4::ANTLRInputStream nothing;
    const SimLexer lexer(&nothing);
    std::map<std::string, std::size_t, std::less<>> found;
    for (std::size_t type = 1; type <= lexer.getVocabulary().getMaxTokenType(); ++type) {
      const std::string literal(lexer.getVocabulary().getLiteralName(type));
      if (!literal.empty()) found[spelling_of(literal)] = type;
    }
    return found;
  }();
  return types;
}

bool starts_word(char letter) { return std::isalpha(static_cast<unsigned char>(letter)) != 0 || letter == '_'; }

TokenKind kind_of(std::size_t type, std::string_view text) {
  switch (type) {
    case SimLexer::Number:
      return TokenKind::number;
    case SimLexer::Character:
      return TokenKind::character;
    case SimLexer::Text:
      return TokenKind::text;
    case SimLexer::Newline:
      return TokenKind::newline;
    case SimLexer::OpenComment:
      return TokenKind::open_comment;
    case SimLexer::OpenText:
      return TokenKind::open_text;
    case SimLexer::Stray:
      return TokenKind::stray;
    default:
      return starts_word(text[0]) ? TokenKind::word : TokenKind::sign;
  }
}

// A backslash continues its line even if unseen spaces follow it.
bool is_continuation(const Token& last_of_line) {
  const Location& place = last_of_line.location;
  if (!last_of_line.is("\\")) return false;
  const std::size_t after = place.file->text().find_first_not_of(" \t", place.offset + 1);
  return after != std::string::npos && place.file->text()[after] == '\n';
}

}  // namespace

bool Token::is_one_of(std::initializer_list<std::string_view> spellings) const {
  return std::ranges::any_of(spellings, [this](std::string_view spelling) { return is(spelling); });
}

Tokens lex(const SourceFile& file) {
  // The lexer sees one stand-in for each byte beyond ASCII. Its positions are then offsets, in any encoding.
  std::string ascii = file.text();
  std::ranges::replace_if(
      ascii, [](char byte) { return static_cast<unsigned char>(byte) > 0x7F || byte == 0; }, '\x7F');
  antlr4::ANTLRInputStream input(ascii);
  SimLexer lexer(&input);
  lexer.removeErrorListeners();

  Tokens tokens;
  std::size_t previous_end = 0;
  for (auto next = lexer.nextToken(); next->getType() != antlr4::Token::EOF; next = lexer.nextToken()) {
    const std::size_t start = next->getStartIndex();
    const std::size_t end = std::min(next->getStopIndex() + 1, ascii.size());
    const Location location{&file, static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(end - start)};
    const TokenKind kind = kind_of(next->getType(), location.text());
    if (kind == TokenKind::newline && !tokens.empty() && is_continuation(tokens.back())) {
      tokens.pop_back();
    } else if (kind != TokenKind::newline || (!tokens.empty() && tokens.back().kind != TokenKind::newline)) {
      tokens.push_back({kind, std::string(location.text()), location, start != previous_end});
      previous_end = end;
    }
    if (tokens.size() > limits::tokens) break;
  }
  return tokens;
}

const std::vector<std::string>& keywords() {
  static const auto words = [] {
    std::vector<std::string> found;
    for (const auto& [spelling, type] : spelled_tokens()) {
      if (starts_word(spelling[0])) found.push_back(spelling);
    }
    return found;
  }();
  return words;
}

bool is_keyword(std::string_view word) { return starts_word(word[0]) && spelled_tokens().contains(word); }

bool is_reserved(std::string_view word) {
  static const antlr4::misc::IntervalSet names = [] {
    const SimParser parser(nullptr);
    return parser.getATN().nextTokens(parser.getATN().ruleToStartState[SimParser::RuleName]);
  }();
  return is_keyword(word) && !names.contains(spelled_tokens().find(word)->second);
}

std::size_t grammar_type(const Token& token) {
  switch (token.kind) {
    case TokenKind::type_name:
      return SimParser::TypeName;
    case TokenKind::number:
      return SimParser::Number;
    case TokenKind::character:
      return SimParser::Character;
    case TokenKind::text:
      return SimParser::Text;
    case TokenKind::end:
      return antlr4::Token::EOF;
    default:
      const auto found = spelled_tokens().find(token.text);
      if (found != spelled_tokens().end()) return found->second;
      return token.kind == TokenKind::word ? SimParser::Identifier : SimParser::Stray;
  }
}

}  // namespace simc

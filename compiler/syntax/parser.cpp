// Drives the generated parser over our own tokens.
#include "compiler/syntax/parser.h"

#include <SimParser.h>

#include <functional>

#include "compiler/source/limits.h"
#include "compiler/syntax/tree_builder.h"

namespace simc {
namespace {

using simc_grammar::SimParser;

class TokenFeed final : public antlr4::TokenSource {
 public:
  TokenFeed(const Tokens& tokens, std::size_t start) : tokens_(tokens), next_(start) {}

  std::unique_ptr<antlr4::Token> nextToken() override {
    return std::make_unique<antlr4::CommonToken>(type_at(std::min(next_++, tokens_.size() - 1)));
  }
  std::size_t getLine() const override { return 0; }
  std::size_t getCharPositionInLine() override { return 0; }
  antlr4::CharStream* getInputStream() override { return nullptr; }
  std::string getSourceName() override { return ""; }
  antlr4::TokenFactory<antlr4::CommonToken>* getTokenFactory() override {
    return antlr4::CommonTokenFactory::DEFAULT.get();
  }

 private:
  std::size_t type_at(std::size_t at) const {
    if (tokens_[at].kind != TokenKind::word) return grammar_type(tokens_[at]);
    if (tokens_[at + 1].kind == TokenKind::open_types) return SimParser::GenericName;
    return is_sure_guard(at) ? std::size_t{SimParser::SureGuard} : grammar_type(tokens_[at]);
  }

  // Else the parser reads all of a guard twice over, in case it is a call of a function named 'st'.
  bool is_sure_guard(std::size_t at) const {
    if (at < 4 || !tokens_[at].is("st") || !tokens_[at - 4].is_one_of({"mtype", "ctype"}) || !tokens_[at - 1].is(")"))
      return false;
    if (!tokens_[at + 1].is("(") || tokens_[at + 2].is(")")) return false;
    int depth = 0;
    do {
      const Token& token = tokens_[++at];
      if (token.kind == TokenKind::end || token.is_one_of({";", "{"})) return false;
      depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
    } while (depth > 0);
    return tokens_[at + 1].kind != TokenKind::sign || tokens_[at + 1].is_one_of({"{", ";"});
  }

  const Tokens& tokens_;
  std::size_t next_;
};

struct SyntaxError {
  std::size_t token;
};

// Recovery is not the parser's job: see recovery.cpp.
class StopAtFirstError final : public antlr4::DefaultErrorStrategy {
 public:
  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& error) override {
    const antlr4::Token* token = error.getOffendingToken();
    throw SyntaxError{(token != nullptr ? token : parser->getCurrentToken())->getTokenIndex()};
  }
  antlr4::Token* recoverInline(antlr4::Parser* parser) override {
    throw SyntaxError{parser->getCurrentToken()->getTokenIndex()};
  }
  void sync(antlr4::Parser* /*parser*/) override {}
};

// Keeps the parser's own recursion within the limits. A chain that it reads in a loop is measured by the tree builder.
class DepthGuard final : public antlr4::tree::ParseTreeListener {
 public:
  explicit DepthGuard(std::span<const Token> tokens) : tokens_(tokens) {}

  void enterEveryRule(antlr4::ParserRuleContext* context) override {
    int* open = count_for(context->getRuleIndex());
    if (open == nullptr) return;
    const Location& place = tokens_[std::min(context->start->getTokenIndex(), tokens_.size() - 1)].location;
    if (++*open > limits::statement_depth && open == &statements_)
      throw TooDeep{Problem::statement_too_deep, place, std::to_string(limits::statement_depth)};
    // The innermost is an operand.
    if (*open > limits::expression_depth + 1)
      throw TooDeep{Problem::expression_too_deep, place, std::to_string(limits::expression_depth)};
  }
  void exitEveryRule(antlr4::ParserRuleContext* context) override {
    if (int* open = count_for(context->getRuleIndex())) --*open;
  }
  void visitTerminal(antlr4::tree::TerminalNode* /*node*/) override {}
  void visitErrorNode(antlr4::tree::ErrorNode* /*node*/) override {}

  bool is_deep_in_expression() const { return unaries_ > 30; }

 private:
  // Every cycle of the grammar that has no brackets passes through one of these rules.
  int* count_for(std::size_t rule) {
    return rule == SimParser::RuleStatement     ? &statements_
           : rule == SimParser::RuleAssignment  ? &assignments_
           : rule == SimParser::RuleConditional ? &conditionals_
           : rule == SimParser::RuleUnary       ? &unaries_
                                                : nullptr;
  }

  std::span<const Token> tokens_;
  int statements_ = 0;
  int assignments_ = 0;
  int conditionals_ = 0;
  int unaries_ = 0;
};

// Keeps each of the parser's predictions short. One begins with mark() and ends with release().
class WatchedStream final : public antlr4::BufferedTokenStream {
 public:
  WatchedStream(antlr4::TokenSource* feed, std::span<const Token> tokens)
      : BufferedTokenStream(feed), tokens_(tokens) {}

  std::function<void(const Token& next)> before_prediction;

  ssize_t mark() override {
    prediction_start_ = index();
    before_prediction(tokens_[std::min(index(), tokens_.size() - 1)]);
    return BufferedTokenStream::mark();
  }
  void release(ssize_t marker) override {
    prediction_start_.reset();
    BufferedTokenStream::release(marker);
  }
  void consume() override {
    if (prediction_start_ && index() > *prediction_start_ + limits::lookahead) {
      throw TooDeep{Problem::wrong_form, tokens_[*prediction_start_].location,
                    "more than " + std::to_string(limits::lookahead) +
                        " words and signs do not yet show how to read this; put a part of it in a variable"};
    }
    BufferedTokenStream::consume();
  }

 private:
  std::span<const Token> tokens_;
  std::optional<std::size_t> prediction_start_;
};

struct Session {
  Session(const Tokens& tokens, std::size_t start, antlr4::atn::PredictionMode mode)
      : feed(tokens, start),
        stream(&feed, std::span(tokens).subspan(start)),
        guard(std::span(tokens).subspan(start)),
        parser(&stream) {
    parser.addParseListener(&guard);
    parser.removeErrorListeners();
    parser.setErrorHandler(std::make_shared<StopAtFirstError>());
    // Full LL tries every way of sharing an 'else' or an 'after' among all that is open, only to choose the innermost.
    stream.before_prediction = [this, mode](const Token& next) {
      const bool is_plain = next.is("else") || guard.is_deep_in_expression();
      parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(
          is_plain ? antlr4::atn::PredictionMode::SLL : mode);
    };
  }

  TokenFeed feed;
  WatchedStream stream;
  DepthGuard guard;
  SimParser parser;
};

}  // namespace

ParseResult parse_top_level(const Tokens& tokens, std::size_t start, Arena& arena) {
  // SLL prediction is much faster and nearly always enough. Only full LL can tell that there is a mistake.
  std::size_t furthest = 0;
  for (const auto mode : {antlr4::atn::PredictionMode::SLL, antlr4::atn::PredictionMode::LL}) {
    Session session(tokens, start, mode);
    try {
      SimParser::TopLevelContext* tree = session.parser.topLevel();
      return {start + session.stream.index(), build_top_level(*tree, std::span(tokens).subspan(start), arena)};
    } catch (const SyntaxError& error) {
      furthest = std::max(furthest, error.token);
    }
  }
  return {start + furthest, std::nullopt};
}

const ast::Expr* parse_expression(const Tokens& tokens, Arena& arena) {
  Session session(tokens, 0, antlr4::atn::PredictionMode::SLL);
  try {
    SimParser::ExpressionContext* tree = session.parser.expression();
    return session.stream.index() + 1 == tokens.size() ? build_expression(*tree, tokens, arena) : nullptr;
  } catch (const SyntaxError&) {
    return nullptr;
  }
}

}  // namespace simc

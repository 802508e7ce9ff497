// Drives the generated parser over our own tokens.
#include "compiler/syntax/parser.h"

#include <SimParser.h>

#include "compiler/syntax/tree_builder.h"

namespace simc {
namespace {

using simc_grammar::SimParser;

class TokenFeed final : public antlr4::TokenSource {
 public:
  TokenFeed(const Tokens& tokens, std::size_t start) : tokens_(tokens), next_(start) {}

  std::unique_ptr<antlr4::Token> nextToken() override {
    return std::make_unique<antlr4::CommonToken>(grammar_type(tokens_[std::min(next_++, tokens_.size() - 1)]));
  }
  std::size_t getLine() const override { return 0; }
  std::size_t getCharPositionInLine() override { return 0; }
  antlr4::CharStream* getInputStream() override { return nullptr; }
  std::string getSourceName() override { return ""; }
  antlr4::TokenFactory<antlr4::CommonToken>* getTokenFactory() override {
    return antlr4::CommonTokenFactory::DEFAULT.get();
  }

 private:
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

struct Session {
  Session(const Tokens& tokens, std::size_t start, antlr4::atn::PredictionMode mode)
      : feed(tokens, start), stream(&feed), parser(&stream) {
    parser.removeErrorListeners();
    parser.setErrorHandler(std::make_shared<StopAtFirstError>());
    parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(mode);
  }

  TokenFeed feed;
  antlr4::BufferedTokenStream stream;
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

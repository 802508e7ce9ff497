// From ANTLR's parse tree to ours. 'tokens' begins with the first that the parser saw.
#pragma once

#include <SimParser.h>

#include <span>

#include "compiler/source/arena.h"
#include "compiler/syntax/ast.h"
#include "compiler/syntax/token.h"

namespace simc {

ast::TopLevel build_top_level(simc_grammar::SimParser::TopLevelContext& tree, std::span<const Token> tokens,
                              Arena& arena);

const ast::Expr* build_expression(simc_grammar::SimParser::ExpressionContext& tree, std::span<const Token> tokens,
                                  Arena& arena);

}  // namespace simc

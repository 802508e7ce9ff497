// What tells whether a checkpoint is of this model, and whether its bytes mean the same to this build of it.
#pragma once

#include <cstdint>
#include <string_view>

#include "compiler/semantics/program.h"
#include "compiler/syntax/token.h"

namespace simc {

// 'tokens' are what the preprocessor made of the file. A comment, or a later library, does not make another model.
void add_to_digests(SourceDigests& digests, const SourceFile& file, const Tokens& tokens);

// Covers every token, the library's too, and all that the compiler has made of them: layouts, constants, resume points
// and code. It leaves out what only says where in the source something lies.
std::uint64_t code_digest(const Program& program, std::string_view cpp);

// Whether it can wait while it holds a reference.
bool keeps_references(const Entity* entity);

}  // namespace simc

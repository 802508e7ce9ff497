// C's preprocessor, on tokens, so that each keeps its line and column.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "compiler/diagnostics/diagnostics.h"
#include "compiler/syntax/token.h"

namespace simc {

struct PreprocessorOptions {
  std::vector<std::string> include_folders;
  std::vector<std::string> definitions;  // NAME or NAME=VALUE
};

// The result has no newlines, and ends with an 'end' token.
Tokens preprocess(const SourceFile& file, const PreprocessorOptions& options, Sources& sources,
                  Diagnostics& diagnostics);

}  // namespace simc

// The Markdown pages, and the examples in them. What follows a block's opening fence says how it is tested:
//   sim           A whole model. The 'output' block after it is exactly what it prints.
//   file NAME     Written beside the next model.
//   python        A SimPy program, which must print what the next model does.
//   c WORDS       A model with a mistake, for 'simc WORDS bank.sim'. The next block is all that this prints.
//   sh            Calls of simc and of models, held to an 'output' block if one follows.
//   KIND #NAME    Anything else. Some test must ask for it by that name.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace test {

struct Block {
  std::string kind;  // what follows the opening fence
  int line = 0;
  std::string text;
};

std::set<std::filesystem::path> all_pages();
std::vector<Block> blocks_of(const std::filesystem::path& page);

// The text of the block with this name. The test fails if there is none.
std::string example(const std::string& name);

}  // namespace test

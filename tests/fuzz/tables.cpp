// Decodes a file, and has tables.sim read it as a table.
#include "runtime/simulation/simulation.h"
#include "support/encoding.h"
#include "tests/fuzz/fuzz.h"

namespace fuzz {

void tables(std::string_view input) {
  std::string problem;
  const std::optional<std::string> text = sim::decode_text(std::string(input), problem);
  require(text.has_value() == problem.empty(), "a file is either decoded or refused with a reason");
  if (!text) return;
  require(text->find_first_of({"\r\0", 2}) == std::string::npos, "decoded text has no CR and no null byte");

  set_input_text(*text);
  sim::Simulation simulation(model(), {});
  simulation.set_up();
  // Any other error, such as a bad index or a failed assertion, is a fault of the library.
  const auto& error = simulation.setup_error();
  if (error) require(error->message.find(": error: in.csv:") != std::string::npos, error->message);
}

}  // namespace fuzz

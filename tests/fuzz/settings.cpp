// Reads the input as a parameter file and as a placement file.
#include "runtime/cli/parameter_file.h"
#include "runtime/placement/placement_file.h"
#include "runtime/simulation/simulation.h"
#include "runtime/system/exit.h"
#include "tests/fuzz/fuzz.h"

namespace fuzz {

void settings(std::string_view input) {
  const std::string path = file_holding(input);
  const auto require_name = [&](const sim::UsageError& refusal) {
    require(std::string_view(refusal.what()).find(path) != std::string_view::npos, "a refusal names the file");
  };
  try {
    sim::read_parameter_file(model(), path);
  } catch (const sim::UsageError& refusal) {
    require_name(refusal);
  }

  static sim::Simulation simulation(model(), {});
  const std::vector<sim::TypeId>& types = simulation.world().initial.types();
  if (types.size() == sim::driver_id + 1) simulation.set_up();
  set_input_text(std::string(input));
  try {
    require(sim::read_placement_file(path, model(), types, 1).size() == types.size(), "every initial entity is placed");
  } catch (const sim::UsageError& refusal) {
    require_name(refusal);
  }
}

}  // namespace fuzz

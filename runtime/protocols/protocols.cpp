#include "runtime/protocols/protocols.h"

#include <algorithm>

namespace sim {

const Protocol* find_protocol(std::string_view name) {
  static constexpr std::array protocols{
#define SIMC_PROTOCOL(name, function, ...) Protocol{{name, __VA_ARGS__}, function},
#include "support/protocols.def"
#undef SIMC_PROTOCOL
  };
  const auto* found = std::ranges::find(protocols, name, &Protocol::name);
  return found != protocols.end() ? found : nullptr;
}

}  // namespace sim

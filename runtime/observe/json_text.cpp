#include "runtime/observe/json_text.h"

#include <nlohmann/json.hpp>

namespace sim {

std::string json_text(const std::string& text) {
  return nlohmann::ordered_json(text).dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

}  // namespace sim

// Between the model's strings and the runtime's. Generated code does not include it.
#pragma once

#include <string_view>

#include "runtime/model/string.h"
#include "support/text.h"

namespace sim {

inline std::string_view view(const String& text) { return {text.text(), static_cast<std::size_t>(text.size())}; }

inline String model_string(std::string_view text) { return {text.data(), static_cast<long>(text.size())}; }

}  // namespace sim

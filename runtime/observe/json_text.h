// For JSON that is written as it goes, rather than built as a tree.
#pragma once

#include <string>

namespace sim {

// In quotes. Bytes that are not UTF-8 become U+FFFD.
std::string json_text(const std::string& text);

}  // namespace sim

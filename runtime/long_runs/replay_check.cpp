#include "runtime/long_runs/replay_check.h"

#include <algorithm>

namespace sim {

std::string replay_difference(const Heading& saved, const Output& replayed) {
  const std::vector<NamedValue>& results = replayed.results();
  auto next = results.begin();
  for (const NamedValue& result : saved.results) {
    next = std::find_if(next, results.end(), [&](const NamedValue& other) {
      return other.name == result.name && (other.text == result.text || other.is_unobserved());  // once a 0
    });
    if (next == results.end()) return "it has not reported '" + result.name + " = " + result.text + "'";
    ++next;
  }
  if (saved.printed_digest)
    return *saved.printed_digest == replayed.printed_digest() ? "" : "it has printed other text";

  // Format 1 has only the number of bytes, which takes in the lines of the results.
  if (results.size() != saved.results.size() || replayed.printed_bytes() == saved.printed_bytes) return "";
  return "it has printed " + std::to_string(replayed.printed_bytes()) + " bytes, not " +
         std::to_string(saved.printed_bytes);
}

}  // namespace sim

#include "compiler/codegen/wrapping.h"

#include <algorithm>

namespace simc {
namespace {

constexpr std::string_view continuation = "    ";

// A space at which the line may be broken. One inside more brackets is a worse place.
struct Gap {
  enum class Within { code, string, comment };
  std::size_t at;
  int cost;
  Within within;
};

int cost_after(std::string_view before) {
  if (before.ends_with(';') || before.ends_with('{')) return 0;
  if (before.ends_with(',') || before.ends_with("&&") || before.ends_with("||")) return 1;
  return before.ends_with(" =") || before.ends_with(')') ? 2 : 3;
}

std::vector<Gap> gaps_in(std::string_view line) {
  constexpr int cost_of_bracket = 3;
  constexpr int cost_in_text = 1 << 20;
  std::vector<Gap> gaps;
  Gap::Within within = Gap::Within::code;
  int depth = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char letter = line[at];
    if (letter == ' ') {
      const int cost =
          within == Gap::Within::code ? cost_of_bracket * depth + cost_after(line.substr(0, at)) : cost_in_text;
      gaps.push_back({at, cost, within});
    } else if (within == Gap::Within::string) {
      if (letter == '"') within = Gap::Within::code;
      if (letter == '\\') ++at;
    } else if (within == Gap::Within::code) {
      if (letter == '"') within = Gap::Within::string;
      if (line.substr(at).starts_with("//")) within = Gap::Within::comment;
      depth += letter == '(' || letter == '[' ? 1 : letter == ')' || letter == ']' ? -1 : 0;
    }
  }
  return gaps;
}

}  // namespace

std::vector<std::string> wrapped(std::string_view line, std::size_t width) {
  std::vector<std::string> lines;
  const std::vector<Gap> gaps = gaps_in(line);
  std::string lead;
  std::size_t start = 0;
  for (auto next = gaps.begin(); lead.size() + line.size() - start > width && next != gaps.end();) {
    // The best of those that leave the line neither too long nor nearly empty. A broken string needs two more letters.
    const auto length_to = [&](const Gap& gap) { return lead.size() + gap.at - start + 2; };
    auto best = next;
    for (auto gap = next; gap != gaps.end() && length_to(*gap) <= width; ++gap) {
      if (gap->cost <= best->cost || length_to(*best) < width / 3) best = gap;
    }
    lines.push_back(lead + std::string(line.substr(start, best->at - start)));
    lead = continuation;
    if (best->within == Gap::Within::string) {
      lines.back() += " \"";
      lead += '"';
    } else if (best->within == Gap::Within::comment) {
      if (line.starts_with("//")) lead.clear();
      lead += "// ";
    }
    start = best->at + 1;
    next = best + 1;
  }
  lines.push_back(lead + std::string(line.substr(start)));
  return lines;
}

}  // namespace simc

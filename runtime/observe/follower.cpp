#include "runtime/observe/follower.h"

#include <algorithm>
#include <cctype>

#include "runtime/io/output.h"

namespace sim {
namespace {

bool is_in_word(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '.';
}

// So that "server#1" does not find "server#12", nor "5 step" "2.5 step".
bool has_whole_words(const std::string& line, const std::string& words) {
  const auto is_edge = [&](std::size_t at) {
    return at == 0 || at == line.size() || !is_in_word(line[at - 1]) || !is_in_word(line[at]);
  };
  for (std::size_t at = line.find(words); at != std::string::npos; at = line.find(words, at + 1)) {
    if (is_edge(at) && is_edge(at + words.size())) return true;
  }
  return false;
}

}  // namespace

Follower::Depth Follower::follow(SeenEvent& event, Depth cause) {
  Depth own;
  if (cause && *cause < options_.depth) own = *cause + 1;
  if (!has_found_start_ && has_whole_words(event.line, options_.followed)) {
    has_found_start_ = true;
    own = 0;
  }
  Depth depth = own;
  std::vector<std::string> lines;
  for (const TakenNote& taken : event.taken) {
    const std::optional<Buffered> message = take(event.target.id, taken);
    if (!message) continue;
    depth = std::min(depth.value_or(message->depth), message->depth);
    lines.push_back(std::string("  takes the ") + type_name(model_, taken.message) + " that came at " +
                    exact_text(message->arrival));
  }
  event.further_lines.insert(event.further_lines.begin(), lines.begin(), lines.end());
  if (own && event.kept)
    buffers_[{event.target.id, event.payload}].push_back({event.kept->position, *own, event.key.time});
  return depth;
}

std::optional<Follower::Buffered> Follower::take(EntityId entity, const TakenNote& taken) {
  const auto buffer = buffers_.find({entity, taken.message});
  if (buffer == buffers_.end()) return std::nullopt;
  std::vector<Buffered>& messages = buffer->second;
  std::optional<Buffered> found;
  auto later = std::ranges::lower_bound(messages, taken.position, {}, &Buffered::position);
  if (later != messages.end() && later->position == taken.position) {
    found = *later;
    later = messages.erase(later);
  }
  for (; later != messages.end(); ++later) --later->position;
  if (messages.empty()) buffers_.erase(buffer);
  return found;
}

}  // namespace sim

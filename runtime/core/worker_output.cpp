#include "runtime/core/worker_output.h"

#include <algorithm>
#include <iterator>

namespace sim {

void WorkerOutput::write(OutputAction action, std::string_view path, std::string_view text) {
  write(action, path, text, context_.running_entity() != nullptr ? context_.self().id : 0);
}

void WorkerOutput::write(OutputAction action, std::string_view path, std::string_view text, EntityId target) {
  if (!is_holding_) return output_.perform(action, path, text);
  memory_.take(sizeof(OutputRecord) + path.size() + text.size());
  held_.push_back({context_.now_key(), target, action, std::string(path), std::string(text), execution_});
}

void WorkerOutput::release(const EventKey& committed, const EventKey& end) {
  const auto stays = [&](const OutputRecord& record) { return !(record.key < committed && record.key <= end); };
  const auto first = std::stable_partition(held_.begin(), held_.end(), stays);
  std::vector<OutputRecord> records(std::make_move_iterator(first), std::make_move_iterator(held_.end()));
  held_.erase(first, held_.end());
  output_.merge(std::move(records));
}

void WorkerOutput::forget(const Event& event) {
  const auto is_its = [&](const OutputRecord& record) {
    return record.key == event.key() && record.entity == event.target.id;
  };
  // An event's records lie together, and most likely near the end. Those before them may have the same key and entity:
  // a message that is yet to be cancelled can run just before or after the one that replaces it.
  const auto last = std::find_if(held_.rbegin(), held_.rend(), is_its);
  const auto before =
      std::find_if(last, held_.rend(), [&](const OutputRecord& record) { return record.execution != last->execution; });
  held_.erase(before.base(), last.base());
}

}  // namespace sim

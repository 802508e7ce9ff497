// Committed output on its way up the tree of ranks. All workers hand in their output at the same rounds, so each rank
// joins its own nth part with its children's, and rank 0 gets all that belongs together at once.
#pragma once

#include <algorithm>
#include <deque>
#include <map>
#include <optional>

#include "runtime/io/output.h"
#include "runtime/transport/parcel.h"
#include "runtime/transport/rank_tree.h"

namespace sim {

class OutputRelay {
 public:
  OutputRelay(int rank, int ranks) : parts_{{rank, {}}} {
    for (const int child : child_ranks(rank, ranks)) parts_[child];
  }

  // 'source' is this rank or a child. Returns the joined parts, if this was the last that they lacked.
  std::optional<Bytes> add(int source, Bytes part) {
    parts_.at(source).push_back(std::move(part));
    if (std::ranges::any_of(parts_, [](const auto& from) { return from.second.empty(); })) return std::nullopt;
    Bytes whole;
    for (auto& [rank, waiting] : parts_) {
      whole.insert(whole.end(), waiting.front().begin(), waiting.front().end());
      waiting.pop_front();
    }
    return whole;
  }

  bool is_empty() const {
    return std::ranges::all_of(parts_, [](const auto& from) { return from.second.empty(); });
  }

  static Bytes pack(const std::vector<OutputRecord>& records) {
    Parcel parcel;
    for (const OutputRecord& record : records) {
      parcel(record.key, record.action);
      parcel.write_text(record.path);
      parcel.write_text(record.text);
    }
    return std::move(parcel.bytes);
  }

  static std::vector<OutputRecord> unpack(const Bytes& parts) {
    std::vector<OutputRecord> records;
    for (ParcelReader reader(parts); reader.has_more();) {
      OutputRecord& record = records.emplace_back();
      reader(record.key, record.action);
      record.path = reader.next_text();
      record.text = reader.next_text();
    }
    return records;
  }

 private:
  std::map<int, std::deque<Bytes>> parts_;  // by the rank that they came from
};

}  // namespace sim

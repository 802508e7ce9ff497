#include "runtime/io/output_order.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sim {

// Every observe() is a record, so there may be several for each event. They are first dealt into as many equal spans
// of time as there are records, which mostly leaves little to compare.
std::vector<const OutputRecord*> in_event_order(std::span<const std::vector<OutputRecord>> batches) {
  const auto for_each_record = [&](auto visit) {
    for (const std::vector<OutputRecord>& batch : batches) std::ranges::for_each(batch, visit);
  };
  std::size_t count = 0;
  double earliest = INFINITY;
  double latest = 0;
  for_each_record([&](const OutputRecord& record) {
    ++count;
    earliest = std::min(earliest, record.key.time);
    latest = std::max(latest, record.key.time);
  });
  if (count == 0) return {};

  const double scale = static_cast<double>(count - 1) / (latest - earliest);
  const bool can_deal = scale > 0 && std::isfinite(scale);
  const auto span_of = [&](const OutputRecord& record) {
    return can_deal ? std::min(count - 1, static_cast<std::size_t>((record.key.time - earliest) * scale)) : 0;
  };
  std::vector<std::size_t> ends(count);
  for_each_record([&](const OutputRecord& record) { ++ends[span_of(record)]; });
  std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), std::size_t{0});
  std::vector<const OutputRecord*> order(count);
  for_each_record([&](const OutputRecord& record) { order[ends[span_of(record)]++] = &record; });

  const auto is_before = [](const OutputRecord* a, const OutputRecord* b) {
    return a->key == b->key ? std::less<>()(a, b) : a->key < b->key;
  };
  std::size_t begin = 0;
  for (const std::size_t end : ends) {
    const std::span together(order.data() + begin, end - begin);
    if (!std::ranges::is_sorted(together, is_before)) std::ranges::sort(together, is_before);
    begin = end;
  }
  return order;
}

}  // namespace sim

// The model's map<K, V>. Generated code includes this only when the model has a map.
#pragma once

#include <map>

#include "runtime/model/vector.h"

namespace sim {

template <class Key, class Value>
class Map {
 public:
  struct Entry {
    Key key;
    Value value;
  };

  Map() = default;
  Map(const Map&) = default;
  Map(Map&&) noexcept = default;

  // By value, since 'other' may lie inside this map.
  Map& operator=(Map other) noexcept {
    entries_.swap(other.entries_);
    return *this;
  }

  long size() const { return static_cast<long>(entries_.size()); }
  bool empty() const { return entries_.empty(); }
  void clear() { entries_.clear(); }
  long count(const Key& key) const { return static_cast<long>(entries_.count(key)); }
  long erase(const Key& key) { return static_cast<long>(entries_.erase(key)); }

  // For writing: a missing key is inserted.
  Value& operator[](const Key& key) { return entries_[key]; }

  // For reading: a missing key gives zero.
  const Value& get(const Key& key) const {
    static const Value zero{};
    const auto found = entries_.find(key);
    return found == entries_.end() ? zero : found->second;
  }

  // Builds a map from a list in braces.
  template <long Size>
  static Map of(Entry (&&entries)[Size]) {
    Map map;
    for (Entry& entry : entries) map[entry.key] = static_cast<Value&&>(entry.value);
    return map;
  }

  Vector<Key> keys() const {
    Vector<Key> keys;
    for (const auto& entry : entries_) keys.push_back(entry.first);
    return keys;
  }

  void pack(Packer& packer) const {
    packer(size());
    for (const auto& entry : entries_) packer(entry.first, entry.second);
  }

  void unpack(Unpacker& unpacker) {
    long size = 0;
    for (unpacker(size); size > 0; --size) {
      Key key{};
      unpacker(key);
      unpacker(entries_[key]);
    }
  }

 private:
  // NaN is a key like any other, and the last: the tree needs a total order.
  struct Order {
    bool operator()(const Key& a, const Key& b) const {
      if constexpr (std::is_floating_point_v<Key>) {
        if (__builtin_isnan(b)) return !__builtin_isnan(a);
      }
      return a < b;
    }
  };

  std::map<Key, Value, Order> entries_;
};

}  // namespace sim

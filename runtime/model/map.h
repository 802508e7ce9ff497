// The model's map<K, V>. Generated code includes this only when the model has a map.
#pragma once

#include <map>

#include "runtime/model/journal.h"
#include "runtime/model/sorting.h"

namespace sim {

template <class T>
struct ItemAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard's name

  ItemAllocator() = default;
  template <class U>
  ItemAllocator(const ItemAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_items(static_cast<long>(count), sizeof(T))); }
  void deallocate(T* items, std::size_t count) { release_items(items, count * sizeof(T)); }
  bool operator==(const ItemAllocator&) const = default;
};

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

  // For a journal: takes the entry out, or puts it back at the same address.
  auto entry_swap(const Key& key) {
    return [this, key, node = typename Entries::node_type()]() mutable {
      node = node ? entries_.insert(std::move(node)).node : entries_.extract(key);
    };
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
    clear();
    long size = 0;
    for (unpacker(size); size > 0; --size) {
      Key key{};
      unpacker(key);
      unpacker(entries_[key]);
    }
  }

 private:
  struct Order {
    bool operator()(const Key& a, const Key& b) const { return sorts_before(a, b); }
  };

  using Entries = std::map<Key, Value, Order, ItemAllocator<std::pair<const Key, Value>>>;

  Entries entries_;
};

template <class Key, class Value>
class Logged<Map<Key, Value>> : public LoggedValue<Map<Key, Value>> {
  using Base = LoggedValue<Map<Key, Value>>;
  using Base::journal_;
  using Base::place_;

 public:
  using Base::Base;
  using Base::operator=;

  Value& operator[](const Key& key) {
    if (journal_ != nullptr && place_.count(key) == 0) journal_->add(place_.entry_swap(key));
    return place_[key];
  }

  long erase(const Key& key) {
    if (journal_ == nullptr || place_.count(key) == 0) return place_.erase(key);
    journal_->make(place_.entry_swap(key));
    return 1;
  }
};

}  // namespace sim

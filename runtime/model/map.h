// The model's map<K, V>: a hash table, whose keys are sorted when they are listed. Generated code includes this only
// when the model has a map.
#pragma once

#include "runtime/model/event.h"
#include "runtime/model/hash_chains.h"
#include "runtime/model/journal.h"
#include "runtime/model/random.h"
#include "runtime/model/renewal.h"
#include "runtime/model/string.h"

namespace sim {

// Only two strings can differ and have the same hash. NaN is one key, and so are the two zeros.
template <class Key>
unsigned long hash_of_key(const Key& key) {
  if constexpr (std::is_same_v<Key, String>) {
    return scramble(key.digest());
  } else if constexpr (std::is_same_v<Key, Ename>) {
    return hash_of_id(key.id);
  } else if constexpr (std::is_floating_point_v<Key>) {
    return scramble(__builtin_isnan(key) ? ~0UL : __builtin_bit_cast(unsigned long, key + 0.0));
  } else {
    return scramble(static_cast<unsigned long>(key));
  }
}

// The runtime has this for every type of key, so that no model need compile it.
template <class Key>
void sort_keys(Vector<Key>& keys);

template <class Key, class Value>
class Map {
 public:
  struct Entry {
    Key key;
    Value value;
  };

  Map() = default;
  Map(Map&& other) noexcept { swap(other); }

  [[gnu::noinline]] Map(const Map& other) : Map() {
    for (const Link* link : other.chains_.links()) (*this)[entry_of(link).key] = entry_of(link).value;
  }

  // By value, since 'other' may lie inside this map.
  Map& operator=(Map other) noexcept {
    swap(other);
    return *this;
  }

  [[gnu::noinline]] ~Map() {
    clear();
    while (spare_ != nullptr) release_items(take_spare(), sizeof(Node));
  }

  long size() const { return chains_.size(); }
  bool empty() const { return size() == 0; }
  long count(const Key& key) const { return chains_.exist() && *find(key) != nullptr ? 1 : 0; }

  [[gnu::noinline]] void clear() {
    for (Link* next = chains_.unlink_all(); next != nullptr;) {
      Link* link = next;
      next = link->next;
      recycle(link);
    }
  }

  long erase(const Key& key) {
    if (!chains_.exist()) return 0;
    Link** place = find(key);
    if (*place == nullptr) return 0;
    recycle(chains_.unlink(place));
    return 1;
  }

  // For writing: a missing key is inserted. An entry never moves.
  Value& operator[](const Key& key) {
    chains_.make_room();
    const unsigned long hash = hash_of_key(key);
    Link** place = find(key, hash);
    if (*place == nullptr) {
      if (spare_ == nullptr) add_spare(allocate_items(1, sizeof(Node)));
      Key own = key;  // first, since the copy may abandon the event
      chains_.link(place, new (take_spare()) Node{{nullptr, hash}, {static_cast<Key&&>(own), Value()}});
    }
    return static_cast<Node*>(*place)->entry.value;
  }

  // For reading: a missing key gives zero.
  const Value& get(const Key& key) const {
    const Link* link = chains_.exist() ? *find(key) : nullptr;
    return link == nullptr ? zero_value<Value>() : entry_of(link).value;
  }

  // For a journal: takes the entry out, or puts it back at the same address.
  class EntrySwap {
   public:
    EntrySwap(Map& map, const Key& key) : map_(map), key_(key) {}
    EntrySwap(EntrySwap&& other) noexcept : map_(other.map_), key_(static_cast<Key&&>(other.key_)) {
      exchange(outside_, other.outside_);
    }
    ~EntrySwap() {
      if (outside_ == nullptr) return;
      static_cast<Node*>(outside_)->~Node();
      release_items(outside_, sizeof(Node));
    }

    void operator()() {
      if (outside_ != nullptr) {
        map_.chains_.link(map_.find(key_), outside_);
        outside_ = nullptr;
      } else if (map_.count(key_) != 0) {
        outside_ = map_.chains_.unlink(map_.find(key_));
      }
    }

   private:
    Map& map_;
    Key key_;
    HashChains::Link* outside_ = nullptr;
  };

  // Builds a map from a list in braces.
  template <long Size>
  static Map of(Entry (&&entries)[Size]) {
    Map map;
    for (Entry& entry : entries) map[entry.key] = static_cast<Value&&>(entry.value);
    return map;
  }

  [[gnu::noinline]] Vector<Key> keys() const {
    Vector<Key> keys;
    keys.reserve(size());
    for (const Link* link : chains_.links()) keys.push_reserved(entry_of(link).key);
    sort_keys(keys);
    return keys;
  }

  // In order, so that equal maps give the same bytes.
  [[gnu::cold, gnu::noinline]] void pack(Packer& packer) const {
    packer(size());
    for (const Key& key : keys()) packer(key, get(key));
  }

  [[gnu::cold, gnu::noinline]] void unpack(Unpacker& unpacker) {
    clear();
    long size = 0;
    for (unpacker(size); size > 0; --size) {
      Key key{};
      unpacker(key);
      unpacker((*this)[key]);
    }
  }

 private:
  using Link = HashChains::Link;
  struct Node : Link {
    Entry entry;
  };

  // The memory of erased entries is kept for new ones.
  static constexpr long most_spares = 64;

  static const Entry& entry_of(const Link* link) { return static_cast<const Node*>(link)->entry; }

  Link** find(const Key& key) const { return find(key, hash_of_key(key)); }
  Link** find(const Key& key, unsigned long hash) const {
    return chains_.find(hash,
                        [&](const Link* link) { return !std::is_same_v<Key, String> || entry_of(link).key == key; });
  }

  void add_spare(void* memory) {
    spare_ = new (memory) Link{spare_, 0};
    ++spares_;
  }

  void* take_spare() {
    Link* spare = spare_;
    --spares_;
    spare_ = spare->next;
    return spare;
  }

  void recycle(Link* link) {
    static_cast<Node*>(link)->~Node();
    if (spares_ == most_spares) return release_items(link, sizeof(Node));
    add_spare(link);
  }

  void swap(Map& other) noexcept {
    chains_.swap(other.chains_);
    exchange(spare_, other.spare_);
    exchange(spares_, other.spares_);
  }

  HashChains chains_;
  Link* spare_ = nullptr;
  long spares_ = 0;
};

template <class Key, class Value>
class Logged<Map<Key, Value>> : public LoggedValue<Map<Key, Value>> {
  using Base = LoggedValue<Map<Key, Value>>;
  using Base::journal_;
  using Base::place_;
  using Swap = typename Map<Key, Value>::EntrySwap;

 public:
  using Base::Base;
  using Base::operator=;

  Value& operator[](const Key& key) {
    if (journal_ != nullptr) [[unlikely]]
      log_insertion(*journal_, place_, key);
    return place_[key];
  }

  long erase(const Key& key) {
    if (journal_ != nullptr) [[unlikely]]
      return log_erasure(*journal_, place_, key);
    return place_.erase(key);
  }

 private:
  [[gnu::noinline]] static void log_insertion(Journal& journal, Map<Key, Value>& map, Key key) {
    if (map.count(key) == 0) journal.add(Swap(map, key));
  }

  [[gnu::noinline]] static long log_erasure(Journal& journal, Map<Key, Value>& map, Key key) {
    if (map.count(key) == 0) return 0;
    journal.make(Swap(map, key));
    return 1;
  }
};

}  // namespace sim

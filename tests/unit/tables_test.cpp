// The two hash tables against std::map, under any mix of operations.
#include <rapidcheck.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "runtime/core/flat_table.h"
#include "runtime/model/map.h"
#include "runtime/model/sorting.h"

namespace sim {
namespace {

// Adds or removes a run of keys, so that a table swings between empty and some thousands.
struct Sweep {
  bool adds;
  long from;
  long to;
};

std::vector<Sweep> any_sweeps() {
  std::vector<Sweep> sweeps(*rc::gen::inRange<std::size_t>(1, 12));
  for (Sweep& sweep : sweeps) {
    const auto within = [](long limit) { return *rc::gen::resize(100, rc::gen::inRange(1L, limit)); };
    sweep.adds = *rc::gen::arbitrary<bool>();
    sweep.from = within(*rc::gen::element(3L, 300L));
    sweep.to = sweep.from + within(*rc::gen::element(5L, 60L, 700L));
  }
  return sweeps;
}

// Neighbours share a hash, so there are long runs of full slots, and some wrap round the end.
struct Numbered {
  long key = 0;

  explicit operator bool() const { return key != 0; }
  unsigned long hash() const { return ~hash_of_id(static_cast<EntityId>(key / 4)); }
};

const Numbered& look_up(const FlatTable<Numbered>& table, long key) {
  return table.find(Numbered{key}.hash(), [key](const Numbered& entry) { return entry.key == key; });
}

TEST_CASE("a flat table holds what a std::map does") {
  CHECK(rc::check([] {
    FlatTable<Numbered> table;
    std::map<long, int> expected;
    for (const Sweep& sweep : any_sweeps()) {
      for (long key = sweep.from; key < sweep.to; ++key) {
        const Numbered& found = look_up(table, key);
        RC_ASSERT(static_cast<bool>(found) == expected.contains(key));
        if (sweep.adds && expected.emplace(key, 1).second) table.add(found, {key});
        if (!sweep.adds && expected.erase(key) != 0) table.remove(found);
      }
      std::map<long, int> visits;
      table.for_each([&](const Numbered& entry) { ++visits[look_up(table, entry.key).key]; });
      RC_ASSERT(visits == expected);
      RC_ASSERT(table.empty() == expected.empty());
    }
  }));
}

TEST_CASE("a flat table that is filled from another, as on resuming, needs few probes") {
  constexpr long count = 30'000;
  FlatTable<Numbered> saved;
  for (long key = 4; key <= 4 * count; key += 4) saved.add(look_up(saved, key), {key});
  FlatTable<Numbered> resumed;
  long probes = 0;
  saved.for_each([&](const Numbered& entry) {
    resumed.add(resumed.find(entry.hash(), [&](const Numbered&) { return ++probes == 0; }), entry);
  });
  CHECK(probes < 10 * count);
}

template <class Key>
struct ModelOrder {
  bool operator()(const Key& a, const Key& b) const { return sorts_before(a, b); }
};

template <class Key>
using SortedMap = std::map<Key, long, ModelOrder<Key>>;

template <class Key>
bool holds_the_same(const Map<Key, long>& map, const SortedMap<Key>& expected) {
  return map.size() == std::ssize(expected) &&
         std::ranges::equal(map.keys(), expected, [&](const Key& key, const auto& entry) {
           return !sorts_before(key, entry.first) && !sorts_before(entry.first, key) && map.get(key) == entry.second;
         });
}

// The changes go through the swaps that a journal keeps, and are then undone.
template <class Key>
void check_map(Key (*key_for)(long)) {
  CHECK(rc::check([key_for] {
    Map<Key, long> map;
    SortedMap<Key> expected;
    for (const Sweep& sweep : any_sweeps()) {
      const SortedMap<Key> before = expected;
      const bool is_undone = *rc::gen::inRange(0, 3) == 1;
      std::vector<typename Map<Key, long>::EntrySwap> swaps;
      for (long number = sweep.from; number < sweep.to; ++number) {
        const Key key = key_for(number);
        RC_ASSERT((map.count(key) != 0) == expected.contains(key));
        if (sweep.adds == expected.contains(key)) continue;
        if (is_undone) swaps.emplace_back(map, key);
        if (sweep.adds) {
          map[key] = expected[key] = number;
        } else {
          expected.erase(key);
          is_undone ? swaps.back()() : static_cast<void>(map.erase(key));
        }
      }
      RC_ASSERT(holds_the_same(Map<Key, long>(map), expected));
      std::for_each(swaps.rbegin(), swaps.rend(), [](auto& swap) { swap(); });
      if (is_undone) RC_ASSERT(holds_the_same(map, expected = before));
    }
    map.clear();
    RC_ASSERT(holds_the_same(map, {}));
  }));
}

TEST_CASE("a model's map holds what a std::map does, with each kind of key") {
  check_map<signed char>([](long number) { return static_cast<signed char>(number); });
  check_map<long>([](long number) { return (number - 100) * (1L << 40); });
  check_map<Ename>([](long number) { return Ename{static_cast<EntityId>(number) | (number % 2 * descendant_bit)}; });
  check_map<double>([](long number) {
    const double size = number % 7 == 0 ? NAN : number % 5 == 0 ? 0 : static_cast<double>(number) / 3;
    return number % 2 == 0 ? size : -size;
  });
  check_map<String>([](long number) {
    const std::string text = std::to_string(number);
    return String(text.data(), std::ssize(text) - number % 2);
  });
}

}  // namespace
}  // namespace sim

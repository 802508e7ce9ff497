#include "runtime/model/map.h"

#include <algorithm>

#include "runtime/model/sorting.h"

namespace sim {

template <class Key>
void sort_keys(Vector<Key>& keys) {
  std::sort(keys.begin(), keys.end(), [](const Key& a, const Key& b) { return sorts_before(a, b); });
}

template void sort_keys(Vector<bool>&);
template void sort_keys(Vector<signed char>&);
template void sort_keys(Vector<unsigned char>&);
template void sort_keys(Vector<short>&);
template void sort_keys(Vector<unsigned short>&);
template void sort_keys(Vector<int>&);
template void sort_keys(Vector<unsigned>&);
template void sort_keys(Vector<long>&);
template void sort_keys(Vector<unsigned long>&);
template void sort_keys(Vector<float>&);
template void sort_keys(Vector<double>&);
template void sort_keys(Vector<Ename>&);
template void sort_keys(Vector<String>&);

}  // namespace sim

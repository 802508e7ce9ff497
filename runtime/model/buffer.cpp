#include "runtime/model/buffer.h"

#include <algorithm>

namespace sim {

Vector<BufferLink*> BufferList::ranked(Ranker ranker) const {
  Vector<BufferLink*> links;
  for (BufferLink* link = first_; link != nullptr; link = link->next) links.push_back(link);
  std::stable_sort(links.begin(), links.end(), ranker);
  return links;
}

}  // namespace sim

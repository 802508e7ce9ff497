#include "runtime/model/journal.h"

#include <utility>

namespace sim {

Change* swap_all(Change* changes) {
  Change* reversed = nullptr;
  while (Change* change = changes) {
    change->act(change, nullptr);
    changes = std::exchange(change->next, reversed);
    reversed = change;
  }
  return reversed;
}

void release_all(Change* changes, Pool& pool) {
  while (Change* change = changes) {
    changes = change->next;
    change->act(change, &pool);
  }
}

}  // namespace sim

// The part of a map that does not depend on its types: nodes in chains, by the high bits of their hashes.
#pragma once

#include "runtime/model/vector.h"

namespace sim {

class HashChains {
 public:
  struct Link {
    Link* next;
    unsigned long hash;
  };

  long size() const { return size_; }
  bool exist() const { return !heads_.empty(); }

  // The place that points to the first link with this hash that matches, or else to null. The chains must exist.
  template <class Test>
  [[gnu::always_inline]] Link** find(unsigned long hash, Test matches) const {
    auto** place = const_cast<Link**>(&heads_[static_cast<long>(hash >> shift_)]);
    while (*place != nullptr && !((*place)->hash == hash && matches(*place))) place = &(*place)->next;
    return place;
  }

  // Comes before a find() for adding. Nothing else allocates.
  void make_room() {
    if (size_ >= most_) grow();
  }

  void link(Link** end, Link* link) {
    link->next = nullptr;
    *end = link;
    ++size_;
  }

  Link* unlink(Link** place) {
    Link* link = *place;
    *place = link->next;
    if (--size_ < fewest_) shrink();
    return link;
  }

  // In no order.
  Vector<const Link*> links() const;

  // Takes them all out, as one chain.
  Link* unlink_all();

  void swap(HashChains& other) noexcept;

 private:
  void grow();
  void shrink();
  void rehash(long count);
  void set_count(long count);
  Link* gather();

  Vector<Link*> heads_;
  long size_ = 0;
  long most_ = 0;
  long fewest_ = 0;
  int shift_ = 0;
};

}  // namespace sim

// What entities() gives. A model's entities of one type are often made in a row. If it only counts and indexes them,
// their names are then worked out, which saves a large model a cache miss for each send and a table on every rank.
#pragma once

#include "runtime/model/event.h"
#include "runtime/model/vector.h"

namespace sim {

class Roster {
 public:
  long size() const { return size_; }
  bool empty() const { return size_ == 0; }

  Ename operator[](long index) const { return names_.empty() ? in_row(index) : names_[index]; }
  Ename at(long index, const char* name, Site site) const {
    check_index(index, size_, name, site);
    return (*this)[index];
  }

  // Only if they were added with 'keeps_list'.
  const Vector<Ename>& list() const { return names_; }

  void add(const Ename& name, bool keeps_list) {
    if (size_ == 0) first_ = name.id;
    if (keeps_list || !names_.empty() || name.id != in_row(size_).id || name.cluster() != name.id) {
      while (names_.size() < size_) names_.push_back(in_row(names_.size()));
      names_.push_back(name);
    }
    ++size_;
  }

 private:
  Ename in_row(long index) const {
    const EntityId id = first_ + static_cast<EntityId>(index);
    return Ename::of(id, static_cast<unsigned>(id), Ename::placed_in_setup);
  }

  Vector<Ename> names_;
  EntityId first_ = 0;
  long size_ = 0;
};

// A use of entities() in the model.
struct Listing {
  TypeId type;  // 0 for all
  bool keeps_list;
};

}  // namespace sim

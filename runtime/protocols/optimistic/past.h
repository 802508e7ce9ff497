// A visit to an entity's earlier states, which undoes nothing for good.
#pragma once

#include <vector>

#include "runtime/protocols/optimistic/record.h"

namespace sim {

class Past {
 public:
  // 'records' are the entity's latest, oldest first. State n is the one before record n, and the last is the present.
  Past(Worker& worker, Entity& entity, std::span<Record* const> records);
  Past(const Past&) = delete;
  Past& operator=(const Past&) = delete;

  // Returns to the present. What was buffered during the visit stays, in its place among the other messages.
  ~Past();

  // Takes the buffers and the logged variables to a state.
  void move_to(std::size_t state);

  // Takes the copied part there too. Returns false if it was not saved.
  bool visit(std::size_t state);

  // Where the copied part of a state is kept, or null.
  void* copied_part(std::size_t state);

 private:
  void swap_logged(Record& record) const;

  Worker& worker_;
  Entity& entity_;
  std::span<Record* const> records_;
  std::size_t position_;
  std::size_t copied_bytes_;
  void* present_;
};

}  // namespace sim

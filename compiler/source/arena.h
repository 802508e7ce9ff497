// Owns the nodes of a tree, so that they can point to each other freely and a deep tree needs no recursion to free.
#pragma once

#include <memory>
#include <utility>
#include <vector>

namespace simc {

class Arena {
 public:
  template <class T>
  T* make(T value = T()) {
    auto* node = new T(std::move(value));
    nodes_.emplace_back(node, [](void* owned) { delete static_cast<T*>(owned); });
    return node;
  }

 private:
  std::vector<std::unique_ptr<void, void (*)(void*)>> nodes_;
};

}  // namespace simc

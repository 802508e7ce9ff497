// A checksum that is stored in files, so it must be the same in every release: XXH64.
#pragma once

#include <cstdint>
#include <string_view>

#define XXH_INLINE_ALL
#define XXH_NO_XXH3
#include <xxhash.h>

namespace sim {

class Digest {
 public:
  Digest() { XXH64_reset(&state_, 0); }

  void add(std::string_view bytes) { XXH64_update(&state_, bytes.data(), bytes.size()); }
  std::uint64_t value() const { return XXH64_digest(&state_); }

 private:
  XXH64_state_t state_{};
};

inline std::uint64_t digest_of(std::string_view bytes) { return XXH64(bytes.data(), bytes.size(), 0); }

}  // namespace sim

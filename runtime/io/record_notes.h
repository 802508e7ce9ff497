// What a run says for --records and --replay. A note is a kind and then fields, each as short as its value allows,
// since a run may leave many millions. Only the build that wrote them reads them.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace sim {

enum class RecordNote : unsigned char {
  columns,  // their number, and their types and names
  table,    // its name, and the number of its columns
  row,      // the same, then the time, the entity and its type, and the cells
  part,     // the part, its title, kind and capacity, and the names of its levels
  level,    // the part, the time, which level, and its value
  step,     // the part, the time, the step, the client, an amount, and the client's type
  item      // the part, the time, the step, the item's id and birth, when it arrived, and how long its service lasts
};

class RecordNoteWriter {
 public:
  RecordNoteWriter& begin(RecordNote kind) {
    bytes_.clear();
    return count(static_cast<std::uint64_t>(kind));
  }

  // Seven bits to a byte, the lowest first. The top bit says that more follow.
  RecordNoteWriter& count(std::uint64_t value) {
    for (; value >= 0x80; value >>= 7) bytes_ += static_cast<char>(value | 0x80);
    bytes_ += static_cast<char>(value);
    return *this;
  }

  RecordNoteWriter& integer(long value) {
    return count(std::rotl(static_cast<std::uint64_t>(value), 1) ^ sign_of(value));
  }

  // A small whole number is one more than itself. Any other is a 0 and its bytes.
  RecordNoteWriter& real(double value) {
    const bool is_small = std::bit_cast<std::uint64_t>(value) < std::bit_cast<std::uint64_t>(0x1p32);
    if (is_small && value == static_cast<double>(static_cast<long>(value)))
      return count(static_cast<std::uint64_t>(value) + 1);
    count(0).bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }

  RecordNoteWriter& text(std::string_view value) {
    count(value.size()).bytes_ += value;
    return *this;
  }

  std::string_view bytes() const { return bytes_; }

 private:
  // Flips all but the lowest bit of a negative number, which makes it short too.
  static std::uint64_t sign_of(long value) { return value < 0 ? ~std::uint64_t{1} : 0; }

  std::string bytes_;
};

// For whole notes.
class RecordNoteReader {
 public:
  explicit RecordNoteReader(std::string_view notes) : next_(notes.data()), end_(notes.data() + notes.size()) {}

  bool has_more() const { return next_ < end_; }

  std::uint64_t count() {
    std::uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
      const auto byte = static_cast<unsigned char>(*next_++);
      value |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return value;
    }
  }

  long integer() {
    const std::uint64_t value = count();
    return static_cast<long>((value & 1) != 0 ? ~(value >> 1) : value >> 1);
  }

  double real() {
    if (const std::uint64_t small = count()) return static_cast<double>(small - 1);
    double value = 0;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  std::string_view text() { return take(count()); }

 private:
  std::string_view take(std::size_t size) {
    next_ += size;
    return {next_ - size, size};
  }

  const char* next_;
  const char* end_;
};

}  // namespace sim

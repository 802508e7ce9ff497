// record(), and what the library's parts say for --records. Both travel as output, in the notes of io/record_notes.h.
#pragma once

#include "runtime/model/context.h"
#include "runtime/model/describer.h"

namespace sim {

// Before set-up. The compiler numbers the lists of columns, each as "i:id r:wait", and gives the tables that it can
// see.
[[gnu::cold]] void declare_columns(long number, const char* columns);
[[gnu::cold]] void declare_table(const String& name, long columns);

class RowWriter {
 public:
  // 'outline' has a dot for each cell, and brackets around those of each struct.
  RowWriter(const char* table, long table_size, long columns, const char* outline);

  // A struct's each_field() calls this.
  template <class... Values>
  void operator()(const Values&... values) {
    static_cast<void>(InOrder{0, (add(values), 0)...});
  }

  template <class T>
  [[gnu::noinline]] static void write(const char* table, long table_size, long columns, const char* outline,
                                      const T& value) {
    RowWriter(table, table_size, columns, outline).add(value);
    finish();
  }

 private:
  template <class T>
  void add(const T& value) {
    if (*outline_ == ')') return;  // a message's stamps are not among its columns
    ++outline_;
    if constexpr (std::is_floating_point_v<T>) {
      add_real(value);
    } else if constexpr (std::is_integral_v<T>) {
      add_integer(static_cast<long>(+value));
    } else if constexpr (requires { T::field_names; }) {
      const_cast<T&>(value).each_field(*this);
      ++outline_;
    } else if constexpr (std::is_same_v<T, String>) {
      add_text(value);
    } else if constexpr (std::is_same_v<T, Ename>) {
      add_name(value);
    } else {
      add_text(described("", value));
    }
  }

  static void add_integer(long value);
  static void add_real(double value);
  static void add_text(const String& value);
  static void add_name(const Ename& value);
  static void finish();

  const char* outline_;
};

// A literal name needs no String.
template <long Size, class T>
void record(const Context& context, const char (&table)[Size], long columns, const char* outline, const T& value) {
  if (context.keeps_records()) [[unlikely]]
    RowWriter::write(table, Size - 1, columns, outline, value);
}

template <class T>
void record(const Context& context, const String& table, long columns, const char* outline, const T& value) {
  if (context.keeps_records()) [[unlikely]]
    RowWriter::write(table.text(), table.size(), columns, outline, value);
}

// stdlib/sim/parts/visits.sim says what these mean.
[[gnu::cold]] bool record_part(const String& title, int kind, double capacity, const String& levels);
[[gnu::cold]] void record_level(long level, double value, double time);
[[gnu::cold]] void record_step(int step, Ename client, long amount = 0, long origin = 0);
[[gnu::cold]] void record_item(int step, long id, double born, double arrived, double duration);

}  // namespace sim

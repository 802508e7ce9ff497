// Writes any value of a model as text, for a trace. The text is the same wherever and however the model runs.
#pragma once

#include "runtime/model/entity.h"
#include "runtime/model/packing.h"
#include "runtime/model/string.h"

namespace sim {

class Describer {
 public:
  // A struct's each_field() calls this.
  template <class... Values>
  void operator()(const Values&... values) {
    static_cast<void>(InOrder{0, (field(values), 0)...});
  }

  template <class T>
  [[gnu::cold, gnu::noinline]] void describe(const T& value) {
    if constexpr (std::is_floating_point_v<T>) {
      add_real(value);
    } else if constexpr (std::is_integral_v<T>) {
      add_integer(+value);
    } else if constexpr (requires { T::field_names; }) {
      const char* outer = names_;
      names_ = T::field_names;
      add("{");
      const_cast<T&>(value).each_field(*this);
      close("}");
      names_ = outer;
    } else if constexpr (requires { value.keys(); }) {
      add("{");
      for (const auto& key : value.keys()) {
        item(key, ": ");
        item(value.get(key), ", ");
      }
      close("}");
    } else {
      add("[");
      for (long index = 0; index < value.size(); ++index) item(value[index], ", ");
      close("]");
    }
  }

  void describe(const String& value);
  void describe(const Ename& value);
  void describe(const EventId& value);
  void add(const char* words);

  String text;

 private:
  template <class T>
  void item(const T& value, const char* after) {
    describe(value);
    add(after);
  }

  template <class T>
  void field(const T& value) {
    if (add_next_name()) item(value, ", ");
  }
  void field(const Birth& /*birth*/) {}

  void add_integer(const Argument& value);
  void add_real(double value);
  bool add_next_name();  // false for an origin, which is left out
  void close(const char* bracket);

  const char* names_ = "";  // of the fields still to come, with spaces between
};

template <class T>
[[gnu::cold, gnu::noinline]] String described(const char* label, const T& value) {
  Describer describer;
  describer.add(label);
  describer.describe(value);
  return static_cast<String&&>(describer.text);
}

// "#3", or for an entity that the driver did not make, "#x" and a hash. The driver's is empty.
String number_of(EntityId id);

}  // namespace sim

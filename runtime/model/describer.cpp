#include "runtime/model/describer.h"

#include <cstring>

#include "runtime/model/figure.h"
#include "runtime/model/text.h"

namespace sim {

String number_of(EntityId id) {
  if ((id & descendant_bit) != 0) return format("#x%08x", static_cast<unsigned>(id));
  return id == driver_id ? String() : format("#%d", id - driver_id);
}

void Describer::describe(const String& value) {
  text += "\"";
  for (const signed char letter : value) {
    if (letter == '"' || letter == '\\') text += "\\";
    const bool is_control = letter >= 0 && letter < ' ';
    text += letter == '\n' ? String("\\n") : is_control ? format("\\x%02x", letter) : string_of(letter);
  }
  text += "\"";
}

void Describer::describe(const Ename& value) {
  text += !value ? String("ENULL") : value.id == driver_id ? String("driver") : number_of(value.id);
}

// Its count depends on the protocol.
void Describer::describe(const EventId& value) {
  if (!value) return describe(0);
  text += "event for ";
  item(value.target, " at ");
  add_real(value.key.time);
}

void Describer::add(const char* words) { text += model_string(words); }

void Describer::add_integer(const Argument& value) { text += format_arguments("%d", &value); }

// The shortest digits that tell it from every other double.
void Describer::add_real(double value) {
  value = Figure(value).value();
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.begin(), digits.end(), value).ptr;
  text += std::isnan(value) ? String("nan") : String(digits.data(), end - digits.data());
}

bool Describer::add_next_name() {
  const std::string_view name(names_, std::strcspn(names_, " "));
  names_ += name.size() + std::strspn(names_ + name.size(), " ");
  if (name == "__origin") return false;
  text += model_string(name) + " = ";
  return true;
}

void Describer::close(const char* bracket) {
  if (view(text).ends_with(", ")) text.shrink_to(text.size() - 2);
  add(bracket);
}

}  // namespace sim

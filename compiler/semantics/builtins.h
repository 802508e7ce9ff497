// The built-in functions and the members of the containers, as tables.
#pragma once

#include <span>
#include <string_view>

#include "compiler/semantics/effect.h"
#include "compiler/semantics/types.h"

namespace simc {

// A signature is a letter for the result and one for each parameter:
//   v void   b bool   i int   l long   u unsigned long   d double   s string   e ename   x event_id
// and for a container's members:   T its element   K its key   C its own type
// A '*' stands for a signature that the checker works out from the call.
struct Builtin {
  std::string_view name;
  std::string_view signature;
  Effects effects;

  // {0}, {1} are the operands and {all} is all of them; {at} is the place of the call and {type} its type.
  std::string_view code;

  // A prototype inside a function repeats any other built-in, but for this one it names the model's foreign function.
  bool yields_to_prototype = false;
};

struct Method {
  std::string_view name;
  std::string_view owners;  // a array, v vector, d deque, m map, s string
  std::string_view signature;
  bool changes_owner = false;
  bool can_fail = false;

  bool gives_element() const { return name == "front" || name == "back"; }
};

// Some names have several entries, with different numbers of parameters.
std::span<const Builtin> builtins();
std::span<const Method> methods();

// 'parameters' picks among entries of one name.
const Builtin& builtin_named(std::string_view name, int parameters = -1);

const Method& size_method();
bool has_method(const Type* owner, const Method& method);

// C's maths functions. They are called as foreign functions, so that no C++ compiler folds them in its own way.
struct MathsFunction {
  std::string_view name;
  std::string_view signature;
};
std::span<const MathsFunction> maths_functions();

const Type* type_of_letter(char letter, const Type* owner = nullptr);

}  // namespace simc

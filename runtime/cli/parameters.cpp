#include "runtime/cli/parameters.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>

#include "runtime/core/text.h"

namespace sim {
namespace {

// Takes "1e6" too, as long as it is exact.
template <class T>
bool store_integer(std::string_view text, void* to) {
  if (text.starts_with('+')) text.remove_prefix(1);
  T value = 0;
  const auto [end, problem] = std::from_chars(text.begin(), text.end(), value);
  if (problem != std::errc{} || end != text.end()) {
    const double real = parse_number(model_string(text));
    if (!(real == std::trunc(real) && std::fabs(real) < 0x1p53 && real >= std::numeric_limits<T>::min() &&
          real <= static_cast<double>(std::numeric_limits<T>::max()))) {
      return false;
    }
    value = static_cast<T>(real);
  }
  *static_cast<T*>(to) = value;
  return true;
}

template <class Signed>
bool store_integer(const Parameter& parameter, std::string_view text) {
  return parameter.kind == Parameter::Kind::signed_integer
             ? store_integer<Signed>(text, parameter.value)
             : store_integer<std::make_unsigned_t<Signed>>(text, parameter.value);
}

bool store(const Parameter& parameter, std::string_view text) {
  switch (parameter.kind) {
    case Parameter::Kind::text:
      *static_cast<String*>(parameter.value) = model_string(text);
      return true;
    case Parameter::Kind::boolean:
      *static_cast<bool*>(parameter.value) = text == "true" || text == "1";
      return text == "true" || text == "1" || text == "false" || text == "0";
    case Parameter::Kind::real: {
      const double value = parse_number(model_string(text));
      if (parameter.size == sizeof(float)) {
        *static_cast<float*>(parameter.value) = static_cast<float>(value);
      } else {
        *static_cast<double*>(parameter.value) = value;
      }
      return !std::isnan(value);
    }
    default:
      if (parameter.size == sizeof(std::int8_t)) return store_integer<std::int8_t>(parameter, text);
      if (parameter.size == sizeof(std::int16_t)) return store_integer<std::int16_t>(parameter, text);
      if (parameter.size == sizeof(std::int32_t)) return store_integer<std::int32_t>(parameter, text);
      return store_integer<std::int64_t>(parameter, text);
  }
}

std::string expectation(const Parameter& parameter) {
  if (parameter.kind == Parameter::Kind::boolean) return "true or false";
  if (parameter.kind == Parameter::Kind::real) return "a number";
  return std::string("a whole number that fits in '") + parameter.type + "'";
}

std::string parameter_names(const Model& model) {
  std::string names;
  for (const Parameter& parameter : model.parameters)
    names += (names.empty() ? "" : ", ") + std::string(parameter.name);
  return names.empty() ? "the model has none" : "the model has " + names;
}

}  // namespace

void set_parameter(const Model& model, std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos) {
    throw UsageError("--param takes NAME=VALUE, not '" + std::string(assignment) + "'");
  }
  const std::string name(assignment.substr(0, equals));
  const std::string text(assignment.substr(equals + 1));
  Parameter* parameter = std::ranges::find_if(model.parameters, [&](const Parameter& p) { return p.name == name; });
  if (parameter == model.parameters.end()) {
    throw UsageError("there is no parameter '" + name + "'; " + parameter_names(model));
  }
  if (!store(*parameter, text)) {
    throw UsageError("the parameter '" + name + "' takes " + expectation(*parameter) + ", not '" + text + "'");
  }
  parameter->given = true;
}

std::string describe_parameters(const Model& model) {
  if (model.parameters.size() == 0) return "The model has no parameters.";
  std::string text = "Parameters, with their defaults:";
  for (const Parameter& parameter : model.parameters) {
    text += std::string("\n  ") + parameter.type + " " + parameter.name + " = " + parameter.default_text;
  }
  return text;
}

}  // namespace sim

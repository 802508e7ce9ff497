#include "runtime/settings/parameters.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>

#include "runtime/model/text.h"
#include "support/spelling.h"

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
  if (parameter.kind == Parameter::Kind::text) return "text in quotes";
  return std::string("a whole number that fits in '") + parameter.type + "'";
}

std::string parameter_names(const Model& model) {
  std::string names;
  for (const Parameter& parameter : model.parameters)
    names += (names.empty() ? "" : ", ") + std::string(parameter.name);
  return names.empty() ? "the model has none" : "the model has " + names;
}

std::vector<std::string> names_of_parameters(const Model& model) {
  std::vector<std::string> names;
  for (const Parameter& parameter : model.parameters) names.emplace_back(parameter.name);
  return names;
}

template <class Signed>
std::string integer_text(const Parameter& parameter) {
  return parameter.kind == Parameter::Kind::signed_integer
             ? std::to_string(*static_cast<const Signed*>(parameter.value))
             : std::to_string(*static_cast<const std::make_unsigned_t<Signed>*>(parameter.value));
}

std::string digits_of(const Parameter& parameter) {
  if (parameter.kind == Parameter::Kind::real) {
    // A resumed run takes its parameters from this text, and the sign of a zero can show.
    const auto signed_text = [](double value) { return value == 0 && std::signbit(value) ? "-0" : exact_text(value); };
    if (parameter.size == sizeof(double)) return signed_text(*static_cast<const double*>(parameter.value));
    // By way of a float's own shortest text, so that 0.1 stays 0.1.
    std::array<char, 32> digits{};
    char* end = std::to_chars(digits.begin(), digits.end(), *static_cast<const float*>(parameter.value)).ptr;
    return signed_text(parse_number(model_string({digits.data(), end})));
  }
  if (parameter.size == sizeof(std::int8_t)) return integer_text<std::int8_t>(parameter);
  if (parameter.size == sizeof(std::int16_t)) return integer_text<std::int16_t>(parameter);
  if (parameter.size == sizeof(std::int32_t)) return integer_text<std::int32_t>(parameter);
  return integer_text<std::int64_t>(parameter);
}

}  // namespace

std::string suggestion(const std::vector<std::string>& names, std::string_view typed) {
  const auto edits = [&](const std::string& name) { return edit_distance(typed, name); };
  const auto nearest = std::ranges::min_element(names, {}, edits);
  if (nearest == names.end() || 2 * edits(*nearest) > std::max(typed.size(), nearest->size())) return "";
  return " (did you mean '" + *nearest + "'?)";
}

Parameter& find_parameter(const Model& model, std::string_view name) {
  Parameter* parameter = std::ranges::find_if(model.parameters, [&](const Parameter& p) { return p.name == name; });
  if (parameter != model.parameters.end()) return *parameter;
  throw UsageError("there is no parameter '" + std::string(name) + "'" + suggestion(names_of_parameters(model), name) +
                   "; " + parameter_names(model));
}

Assignment read_assignment(const Model& model, const std::string& option, std::string_view name_and_value) {
  const std::size_t equals = name_and_value.find('=');
  if (equals == std::string_view::npos) {
    throw UsageError(option + " takes NAME=VALUE, not '" + std::string(name_and_value) + "'");
  }
  return {find_parameter(model, name_and_value.substr(0, equals)), std::string(name_and_value.substr(equals + 1))};
}

void set_parameter(Parameter& parameter, std::string_view text) {
  if (!store(parameter, text)) refuse_value(parameter, std::string("'").append(text) + "'");
  parameter.given = true;
}

void refuse_value(const Parameter& parameter, const std::string& what) {
  throw UsageError(std::string("the parameter '") + parameter.name + "' takes " + expectation(parameter) + ", not " +
                   what);
}

NamedValue value_of(const Parameter& parameter) {
  if (parameter.kind == Parameter::Kind::text)
    return {parameter.name, NamedValue::Kind::text, std::string(view(*static_cast<const String*>(parameter.value)))};
  if (parameter.kind == Parameter::Kind::boolean)
    return {parameter.name, NamedValue::Kind::boolean, *static_cast<const bool*>(parameter.value) ? "true" : "false"};
  return {parameter.name, NamedValue::Kind::number, digits_of(parameter)};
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

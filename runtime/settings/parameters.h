// Sets a model's 'param's from text.
#pragma once

#include <string>
#include <string_view>

#include "runtime/io/output.h"
#include "runtime/model/description.h"
#include "runtime/system/exit.h"

namespace sim {

struct Assignment {
  Parameter& parameter;
  std::string text;
};

// These four throw UsageError.
Parameter& find_parameter(const Model& model, std::string_view name);
Assignment read_assignment(const Model& model, const std::string& option, std::string_view name_and_value);
void set_parameter(Parameter& parameter, std::string_view text);
[[noreturn]] void refuse_value(const Parameter& parameter, const std::string& what);

NamedValue value_of(const Parameter& parameter);

// " (did you mean 'NAME'?)", if one of the names is near.
std::string suggestion(const std::vector<std::string>& names, std::string_view typed);

// A section for --help.
std::string describe_parameters(const Model& model);

}  // namespace sim

// The three forms of 'simc analyze'.
#pragma once

#include <string>

#include "compiler/analysis/report.h"

namespace simc {

// 'survey' is the JSON that the built model gave for --survey, or empty if its set-up could not be run.
std::string analysis_text(const Report& report, const std::string& survey);
std::string analysis_json(const Report& report, const std::string& survey);
std::string analysis_dot(const Report& report);

}  // namespace simc

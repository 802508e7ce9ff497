#include "runtime/experiments/summary.h"

#include <algorithm>

#include "runtime/core/text.h"
#include "runtime/experiments/results_file.h"

namespace sim {
namespace {

using Line = std::vector<std::string>;

// The 97.5% point of Student's t, to five digits: a table, and then the Cornish-Fisher series in 1 / freedom.
double student_bound(std::size_t freedom) {
  constexpr std::array first{12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157};
  if (freedom <= first.size()) return first[freedom - 1];
  const double x = 1 / static_cast<double>(freedom);
  return 1.959964 + x * (2.372272 + x * (2.822499 + x * (2.555850 + x * 1.589534)));
}

std::string rounded(double number, int digits) {
  // A count of millions is easier to read in full.
  const bool is_large = std::fabs(number) >= std::pow(10, digits) - 1 && std::fabs(number) < 1e15;
  if (is_large || !std::isfinite(number)) return exact_text(std::round(number));
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), number, std::chars_format::general, digits).ptr};
}

// The mean and half the width of its interval. Text has no mean, and is shown if all runs agree on it.
Line estimate(const std::vector<const NamedValue*>& values) {
  const auto is_text = [](const NamedValue* value) { return value->kind == NamedValue::Kind::text; };
  if (std::ranges::any_of(values, is_text)) {
    const auto is_as_first = [&](const NamedValue* value) { return value->text == values[0]->text; };
    return {std::ranges::all_of(values, is_as_first) ? values[0]->text : "(varies)", "-"};
  }
  const auto number = [](const NamedValue* value) -> long double { return parse_number(model_string(value->text)); };
  const auto count = static_cast<long double>(values.size());
  long double sum = 0;
  for (const NamedValue* value : values) sum += number(value);
  const auto mean = static_cast<double>(sum / count);
  if (values.size() == 1 || !std::isfinite(mean)) return {rounded(mean, 6), "-"};
  long double squares = 0;
  for (const NamedValue* value : values) squares += (number(value) - mean) * (number(value) - mean);
  const auto standard_error = static_cast<double>(std::sqrt(squares / (count - 1) / count));
  return {rounded(mean, 6), rounded(student_bound(values.size() - 1) * standard_error, 4)};
}

std::size_t width_of(const std::string& text) {
  const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

// The first column is set to the left and the others to the right.
std::string aligned(const std::vector<Line>& lines) {
  std::vector<std::size_t> widths(lines[0].size());
  for (const Line& line : lines) {
    for (std::size_t at = 0; at < line.size(); ++at) widths[at] = std::max(widths[at], width_of(line[at]));
  }
  std::string text;
  for (const Line& line : lines) {
    text.append(line[0]).append(widths[0] - width_of(line[0]), ' ');
    for (std::size_t at = 1; at < line.size(); ++at)
      text.append(2 + widths[at] - width_of(line[at]), ' ').append(line[at]);
    text += '\n';
  }
  return text;
}

}  // namespace

std::string summary_table(const Plan& plan, const std::vector<RunRecord>& records) {
  std::vector<Line> lines{{"result"}};
  for (const NamedValue& swept : plan.point_of(0)) lines[0].push_back(swept.name);
  lines[0].insert(lines[0].end(), {"runs", "mean", "95% +/-"});
  for (const ResultColumn& column : result_columns(records)) {
    std::map<std::size_t, std::vector<const NamedValue*>> by_point;
    for (const auto& [run, value] : column.by_run) by_point[run / plan.replications()].push_back(value);
    for (const auto& [point, values] : by_point) {
      Line& line = lines.emplace_back(Line{column.name});
      for (const NamedValue& swept : plan.point_of(point * plan.replications())) line.push_back(swept.text);
      line.push_back(std::to_string(values.size()));
      for (std::string& figure : estimate(values)) line.push_back(std::move(figure));
    }
  }
  return lines.size() > 1 ? aligned(lines) : "";
}

}  // namespace sim

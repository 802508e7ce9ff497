#include "runtime/experiments/plan.h"

#include <algorithm>

#include "runtime/model/text.h"
#include "runtime/settings/parameters.h"

namespace sim {
namespace {

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

[[noreturn]] void refuse_size() {
  throw UsageError("an experiment can have at most " + std::to_string(Plan::most_runs) + " runs");
}

// The least power of ten that makes all the numbers whole, or 0. Counting in such units keeps 0.1 + 0.2 at 0.3.
double common_scale(const std::vector<double>& numbers) {
  constexpr int most_exact_power = 22;
  double scale = 1;
  for (int power = 0; power <= most_exact_power; ++power, scale *= 10) {
    const auto is_whole = [&](double x) { return std::fabs(x * scale) < 0x1p52 && std::round(x * scale) / scale == x; };
    if (std::ranges::all_of(numbers, is_whole)) return scale;
  }
  return 0;
}

std::vector<std::string> values_of_range(const std::string& range) {
  const auto mistake = [&](const char* problem) { return UsageError("the range '" + range + "' " + problem); };
  std::vector<double> numbers;
  for (const std::string& part : split(range, ':')) numbers.push_back(parse_number(model_string(trimmed(part))));
  if (numbers.size() == 2) numbers.push_back(1);
  if (numbers.size() != 3 || !std::ranges::all_of(numbers, [](double x) { return std::isfinite(x); }))
    throw mistake("is not FROM:TO or FROM:TO:STEP, with numbers");
  const double scale = common_scale(numbers);
  if (scale == 0) throw mistake("needs more than 15 digits; list its values");
  const long from = std::lround(numbers[0] * scale);
  const long to = std::lround(numbers[1] * scale);
  const long step = std::lround(numbers[2] * scale);
  if (step == 0 || (step > 0 ? to < from : to > from)) throw mistake("never reaches its end; write FROM:TO:STEP");
  const long steps = (to - from) / step;
  if (steps >= static_cast<long>(Plan::most_runs)) refuse_size();
  std::vector<std::string> values;
  for (long index = 0; index <= steps; ++index)
    values.push_back(exact_text(static_cast<double>(from + index * step) / scale));
  return values;
}

}  // namespace

Plan::Plan(const Model& model, RunOptions options, std::string program, std::vector<std::string> shared_options)
    : model_(&model),
      options_(std::move(options)),
      program_(std::move(program)),
      shared_options_(std::move(shared_options)) {
  for (const Parameter& parameter : model.parameters) {
    if (parameter.given) fixed_.push_back(value_of(parameter));
  }
}

bool Plan::is_swept(const std::string& name) const {
  return std::ranges::any_of(sweeps_, [&](const auto& sweep) { return sweep[0].name == name; });
}

void Plan::add_sweep(Parameter& parameter, const std::string& list) {
  const std::string name = parameter.name;
  if (is_swept(name)) throw UsageError("'" + name + "' is swept twice; give all its values to one --sweep");
  std::erase_if(fixed_, [&](const NamedValue& value) { return value.name == name; });

  std::vector<NamedValue>& sweep = sweeps_.emplace_back();
  const bool is_text = parameter.kind == Parameter::Kind::text;
  for (const std::string& item : split(list, ',')) {
    const bool is_range = !is_text && item.find(':') != std::string::npos;
    if (!is_text && item.find("..") != std::string::npos)
      refuse_value(parameter, "'" + item + "'; a range is written FROM:TO or FROM:TO:STEP");
    for (const std::string& text : is_range ? values_of_range(item) : std::vector{is_text ? item : trimmed(item)}) {
      set_parameter(parameter, text);
      sweep.push_back(value_of(parameter));
    }
    if (grid_size_ * sweep.size() > most_runs) refuse_size();
  }
  grid_size_ *= sweep.size();
}

void Plan::set_scenarios(std::vector<Scenario> scenarios) {
  scenarios_ = std::move(scenarios);
  for (const Scenario& scenario : scenarios_) {
    for (const NamedValue& value : scenario.values) {
      if (is_swept(value.name))
        throw UsageError("'" + value.name + "' is both swept and set by the scenario '" + scenario.name + "'");
    }
  }
}

void Plan::set_replications(std::size_t count, std::vector<Precision> precisions) {
  precisions_ = std::move(precisions);
  if (point_count() * (precisions_.empty() ? count : fewest_for_precision) > most_runs) refuse_size();
  replications_ = std::min(count, most_runs / point_count());
}

std::vector<NamedValue> Plan::swept_at(std::size_t point) const {
  std::vector<NamedValue> values;
  std::size_t stride = grid_size_;
  for (const std::vector<NamedValue>& sweep : sweeps_) {
    stride /= sweep.size();
    values.push_back(sweep[point / stride % sweep.size()]);
  }
  return values;
}

std::vector<NamedValue> Plan::given_parameters(std::size_t point) const {
  std::vector<NamedValue> values = fixed_;
  const auto give = [&](const NamedValue& value) {
    std::erase_if(values, [&](const NamedValue& earlier) { return earlier.name == value.name; });
    values.push_back(value);
  };
  if (!scenarios_.empty()) std::ranges::for_each(scenarios_[scenario_at(point)].values, give);
  std::ranges::for_each(swept_at(point), give);
  return values;
}

std::string Plan::name_of(std::size_t point) const {
  std::string name = scenarios_.empty() ? "" : scenarios_[scenario_at(point)].name;
  for (const NamedValue& swept : swept_at(point))
    name.append(name.empty() ? "" : ", ").append(swept.name + "=").append(swept.text);
  return name;
}

std::string Plan::title_of(const Run& run) const {
  const std::string point = name_of(run.point);
  return "run " + std::to_string(run.number + 1) + " (" + point + (point.empty() ? "" : ", ") + "seed " +
         std::to_string(seed_of(run)) + ")";
}

std::vector<std::string> Plan::command() const {
  std::vector<std::string> words = shared_options_;
  words.insert(words.begin(), program_);
  if (is_parallel()) words.insert(words.end(), {"--threads", std::to_string(options_.threads)});
  return words;
}

std::vector<std::string> Plan::command_for(const Run& run) const {
  std::vector<std::string> words = command();
  for (const NamedValue& value : given_parameters(run.point))
    words.insert(words.end(), {"-p", value.name + "=" + value.text});
  words.insert(words.end(), {"--seed", std::to_string(seed_of(run))});
  return words;
}

}  // namespace sim

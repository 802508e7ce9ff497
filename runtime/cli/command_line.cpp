#include "runtime/cli/command_line.h"

#include <CLI/CLI.hpp>
#include <charconv>
#include <cstdio>

#include "runtime/cli/parameters.h"
#include "runtime/core/text.h"
#include "runtime/core/threads.h"
#include "runtime/protocols/protocols.h"

namespace sim {
namespace {

constexpr std::uint64_t most_threads = 1024;

std::uint64_t read_count(const std::string& option, std::string_view text, std::uint64_t least = 0,
                         std::uint64_t most = UINT64_MAX) {
  std::uint64_t value = 0;
  const auto [end, problem] = std::from_chars(text.begin(), text.end(), value);
  if (problem == std::errc{} && end == text.end() && value >= least && value <= most) return value;
  const std::string range = most == UINT64_MAX ? "" : " from " + std::to_string(least) + " to " + std::to_string(most);
  throw UsageError(option + " takes a whole number" + range + ", not '" + std::string(text) + "'");
}

double read_time(const std::string& text) {
  const double time = parse_number(model_string(text));
  if (!(time >= 0)) throw UsageError("--until takes a time of 0 or more, not '" + text + "'");
  return time + 0.0;  // no negative zero
}

PlacementPolicy read_placement(std::string_view text) {
  constexpr std::string_view random = "random:";
  if (text == "auto") return {PlacementPolicy::Kind::automatic};
  if (text == "block") return {PlacementPolicy::Kind::block};
  if (text == "round-robin") return {PlacementPolicy::Kind::round_robin};
  if (text.starts_with(random)) {
    return {PlacementPolicy::Kind::random, read_count("--placement random:", text.substr(random.size()))};
  }
  return {PlacementPolicy::Kind::file, 0, std::string(text)};
}

std::string protocol_list() {
  std::string list;
  for (const std::string_view name : protocol_names()) list.append(list.empty() ? "" : ", ").append(name);
  return list;
}

void add_options(CLI::App& app, const Model& model, RunOptions& options) {
  const auto add = [&app](const char* name, const char* value, const std::string& help,
                          const std::function<void(const std::string&)>& store) {
    app.add_option_function<std::string>(name, store, help)->type_name(value)->take_last();
  };
  add("--protocol", "NAME", protocol_list() + " (default: sequential)", [&](const std::string& name) {
    if (std::ranges::count(protocol_names(), name) == 0) {
      throw UsageError("there is no protocol '" + name + "'; choose from " + protocol_list());
    }
    options.protocol = name;
  });
  add("--threads", "N", "Workers, for a parallel protocol (default: the cores available)",
      [&](const std::string& text) {
        options.threads = static_cast<int>(read_count("--threads", text, 1, most_threads));
      });
  add("--placement", "P", "auto (the default; honours 'at'), block, round-robin, random:SEED or a file",
      [&](const std::string& text) { options.placement = read_placement(text); });
  app.add_option_function<std::vector<std::string>>(
         "-p,--param",
         [&](const std::vector<std::string>& assignments) {
           for (const std::string& assignment : assignments) set_parameter(model, assignment);
         },
         "Set one of the model's parameters")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  add("--seed", "N", "Seed of every random stream (default: 1)",
      [&](const std::string& text) { options.seed = read_count("--seed", text); });
  add("--until", "T", "End after the last event at or before this time; overrides maxclock",
      [&](const std::string& text) { options.until = read_time(text); });
  add("--max-steps", "N", "Steps allowed without moving the clock (default: 100000000)",
      [&](const std::string& text) { options.max_steps = read_count("--max-steps", text); });
  add("--stats", "FILE.json", "Write how the run went", [&](const std::string& path) { options.stats_file = path; });
  add("--write-placement", "FILE", "Write a placement for --threads workers, from this run's traffic",
      [&](const std::string& path) { options.placement_output = path; });
  app.add_flag("--survey", options.only_surveys, "Only run set-up, and describe its entities in JSON");
  app.add_flag("--check-lookahead", options.checks_lookahead,
               "Under a conservative protocol, hold every send to the compiler's analysis");
}

}  // namespace

ExitStatus report_mistake(const Model& model, const std::runtime_error& mistake) {
  std::fprintf(stderr, "%s: error: %s\nRun with --help for the options and parameters.\n", model.name, mistake.what());
  return exit_usage;
}

std::variant<RunOptions, ExitStatus> read_command_line(const Model& model, int argc, char** argv) {
  RunOptions options;
  options.threads = available_cores();
  CLI::App app("A simulation built by simc. It prints the same under every protocol.", model.name);
  app.footer(describe_parameters(model));
  add_options(app, model, options);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help) {
    app.exit(help);
    return exit_done;
  } catch (const std::runtime_error& mistake) {
    return report_mistake(model, mistake);
  }
  return options;
}

}  // namespace sim

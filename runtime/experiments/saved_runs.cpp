#include "runtime/experiments/saved_runs.h"

#include <array>
#include <filesystem>
#include <fstream>

#include "runtime/experiments/outcome.h"
#include "runtime/io/file_names.h"
#include "runtime/long_runs/format.h"
#include "runtime/system/exit.h"
#include "support/digest.h"
#include "support/encoding.h"

namespace sim {
namespace {

constexpr std::string_view saved_runs_signature = "simc experiment\n";
constexpr std::uint32_t saved_runs_version = 1;

// Of the options that can change a run's results.
std::string settings_of(const RunOptions& options) {
  std::string text;
  if (options.until) text += " --until " + exact_text(*options.until);
  if (options.warm_up.value_or(0) != 0) text += " --warm-up " + exact_text(*options.warm_up);
  return text.empty() ? "neither --until nor --warm-up" : text.substr(1);
}

std::string given_to(const Plan& plan, const Run& run) {
  std::map<std::string, std::string> by_name;
  for (const NamedValue& value : plan.given_parameters(run.point)) by_name[value.name] = value.text;
  std::string text;
  for (const auto& [name, value] : by_name) text.append(name).append("=").append(value).append(", ");
  return text + "seed " + std::to_string(plan.seed_of(run));
}

// Nothing if the file ends within it, as it may if its writer was killed.
std::optional<Fields> next_block(Fields& file) {
  try {
    const std::string_view content = file.next_text();
    if (file.next<std::uint64_t>() == digest_of(content)) return Fields(content);
  } catch (const Malformed&) {
  }
  return std::nullopt;
}

bool holds_other_data(const std::string& path) {
  std::error_code is_missing;
  const bool is_empty = std::filesystem::is_empty(path, is_missing) && !std::filesystem::is_directory(path);
  return !is_missing && !is_empty && !is_saved_experiment(path);
}

}  // namespace

bool is_saved_experiment(const std::string& path) {
  std::array<char, saved_runs_signature.size()> start{};
  if (holds_its_own_bytes(path)) std::ifstream(path, std::ios::binary).read(start.data(), start.size());
  return std::string_view(start.data(), start.size()) == saved_runs_signature;
}

SavedRuns::SavedRuns(const Plan& plan) : plan_(plan) {
  const RunOptions& options = plan.options();
  if (!options.resume_file.empty()) read(options.resume_file);
  const std::string& path = options.has_checkpoints() ? options.checkpoint_file : options.resume_file;
  if (!path.empty() && !holds_its_own_bytes(path))
    throw UsageError("an experiment saves its runs in an ordinary file, which '" + path + "' is not");
  if (!path.empty() && holds_other_data(path))
    throw UsageError("cannot save the runs to '" + path + "': that file exists, and is not an experiment's checkpoint");
  if (!path.empty()) begin_saving(path);
}

void SavedRuns::read(const std::string& path) {
  std::string problem;
  const std::optional<std::string> bytes = read_bytes(path, SIZE_MAX, problem);
  if (!bytes) refuse_checkpoint(path, problem);
  if (bytes->starts_with(checkpoint_signature)) refuse_checkpoint(path, "it is of a single run, not of an experiment");
  if (!bytes->starts_with(saved_runs_signature)) refuse_checkpoint(path, "it is not an experiment's checkpoint");
  try {
    Fields file(std::string_view(*bytes).substr(saved_runs_signature.size()));
    std::optional<Fields> heading = next_block(file);
    if (!heading) throw Malformed{};
    if (heading->next<std::uint32_t>() != saved_runs_version)
      refuse_checkpoint(path, "it has a later format; build the model with a later simc");
    if (heading->next<std::uint64_t>() != plan_.model().model_digest)
      refuse_checkpoint(path, "it is from another model, or the model has changed since it was saved");
    if (const std::string settings(heading->next_text()); settings != settings_of(plan_.options()))
      refuse_checkpoint(path, "it was saved with " + settings + ", which cannot change");
    const std::string_view blocks = file.rest();
    std::size_t sound_size = 0;
    while (std::optional<Fields> block = next_block(file)) {
      const auto number = block->next<std::size_t>();
      const std::string& given = given_by_number_[number] = block->next_text();
      earlier_[{given, number}] = read_record(*block);
      sound_size = blocks.size() - file.rest().size();
    }
    earlier_blocks_ = blocks.substr(0, sound_size);
  } catch (const Malformed&) {
    refuse_checkpoint(path, "it is damaged");
  }
}

std::optional<RunRecord> SavedRuns::claim(const Run& run) {
  if (given_by_number_.empty()) return std::nullopt;
  const std::string given = given_to(plan_, run);

  // A run that failed and now succeeds changes the later rounds, and so the numbers of their runs.
  const bool keeps_number = plan_.precisions().empty() || run.replication < Plan::fewest_for_precision;
  const auto saved = given_by_number_.find(run.number);
  if (keeps_number && saved != given_by_number_.end() && saved->second != given) {
    refuse_checkpoint(plan_.options().resume_file, "its run " + std::to_string(run.number + 1) + " has " +
                                                       saved->second + ", and this experiment's has " + given);
  }
  const auto found = keeps_number ? earlier_.find({given, run.number}) : earlier_.lower_bound({given, 0});
  if (found == earlier_.end() || found->first.first != given) return std::nullopt;
  return std::move(earlier_.extract(found).mapped());
}

void SavedRuns::begin_saving(const std::string& path) {
  if (holds_other_data(path)) return;
  path_ = path;
  const std::string target = resolved_path(path);
  const std::string partial = target + ".partial";
  file_.reset(std::fopen(partial.c_str(), "wbe"));
  if (file_ == nullptr) fail_to_write(path);
  std::fwrite(saved_runs_signature.data(), 1, saved_runs_signature.size(), file_.get());
  Parcel heading;
  heading(saved_runs_version, plan_.model().model_digest);
  heading.write_text(settings_of(plan_.options()));
  add_block(as_text(heading.bytes));
  std::fwrite(earlier_blocks_.data(), 1, earlier_blocks_.size(), file_.get());
  earlier_blocks_ = std::string();
  flush();
  if (std::rename(partial.c_str(), target.c_str()) != 0) fail_to_write(path);
}

void SavedRuns::add(const Run& run, const RunRecord& record) {
  if (file_ == nullptr) return;
  Parcel parcel;
  parcel(run.number);
  parcel.write_text(given_to(plan_, run));
  write_record(parcel, record);
  add_block(as_text(parcel.bytes));
}

void SavedRuns::add_block(std::string_view content) {
  Parcel block;
  block.write_text(content);
  block(digest_of(content));
  std::fwrite(block.bytes.data(), 1, block.bytes.size(), file_.get());
}

void SavedRuns::flush() {
  if (file_ != nullptr && (std::fflush(file_.get()) != 0 || std::ferror(file_.get()) != 0)) fail_to_write(path_);
}

}  // namespace sim

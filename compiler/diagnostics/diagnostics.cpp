#include "compiler/diagnostics/diagnostics.h"

#include <fmt/args.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>
#include <tuple>
#include <utility>

#include "compiler/source/arena.h"
#include "compiler/source/limits.h"
#include "support/spelling.h"

namespace simc {
namespace {

struct Entry {
  std::string_view name;
  bool is_error;
  std::string_view text;
  std::string_view fix;
};

constexpr auto catalogue = std::to_array<Entry>({
#define ERROR(name, text, fix) {#name, true, text, fix},
#define WARNING(name, text, fix) {#name, false, text, fix},
#include "compiler/diagnostics/catalogue.def"
#undef ERROR
#undef WARNING
});

constexpr std::size_t longest_compared = 64;

struct TooManyErrors {};

// A name or a string may be as long as the file.
std::string shortened(const std::string& argument) {
  std::size_t end = 1000;
  if (argument.size() <= end) return argument;
  while (end > 0 && is_continuation_byte(argument[end])) --end;
  return argument.substr(0, end) + "...";
}

Diagnostic worded(Problem problem, const Location& location, std::initializer_list<std::string> arguments = {}) {
  fmt::dynamic_format_arg_store<fmt::format_context> store;
  for (const std::string& argument : arguments) store.push_back(shortened(argument));
  const Entry& entry = catalogue[static_cast<std::size_t>(problem)];
  return {entry.name, entry.is_error, location, fmt::vformat(entry.text, store), fmt::vformat(entry.fix, store), {}};
}

std::vector<std::string_view> words_in(std::string_view name) {
  std::vector<std::string_view> words;
  for (std::size_t end = 0; end != std::string_view::npos; name.remove_prefix(end + 1)) {
    end = name.find('_');
    words.push_back(name.substr(0, end));
  }
  return words;
}

// A word that begins otherwise, or has another number, names another thing: 'dequeue', 'lognormal', 'desk2'.
bool could_be_slip(std::string_view typed, std::string_view word) {
  constexpr std::size_t long_word = 7;
  const auto number = [](std::string_view text) { return text.substr(text.find_last_not_of("0123456789") + 1); };
  const std::size_t longer = std::max(typed.size(), word.size());
  const std::size_t distance = sim::edit_distance(typed, word);
  if (!number(typed).empty() && !number(word).empty() && number(typed) != number(word)) return false;
  if (distance <= 1) return longer >= 3 * distance;
  return distance == 2 && longer >= long_word && sim::edit_distance(typed.substr(0, 2), word.substr(0, 2)) == 0;
}

Diagnostic& note_instance(Diagnostic& diagnostic, const Instance* instance) {
  if (instance == nullptr) return diagnostic;
  const auto note = [&](const Instance& each) {
    diagnostic.note(each.asked_at, fmt::format("in '{}', which is asked for here", shortened(each.name)));
  };
  note(*instance);
  if (instance->asked_in != nullptr) note(instance->outermost());
  return diagnostic;
}

}  // namespace

const Instance& Instance::outermost() const {
  const Instance* outer = this;
  while (outer->asked_in != nullptr) outer = outer->asked_in;
  return *outer;
}

bool is_close(std::string_view typed, std::string_view name) {
  if (typed == name || std::max(typed.size(), name.size()) > longest_compared) return false;
  const std::vector<std::string_view> typed_words = words_in(typed);
  const std::vector<std::string_view> words = words_in(name);
  if (typed_words.size() != words.size())
    return sim::edit_distance(typed, name) <= 1 && words.size() + typed_words.size() > 2;
  return std::ranges::equal(typed_words, words, could_be_slip) && sim::edit_distance(typed, name) <= 2;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

Diagnostic& Diagnostic::note(const Location& place, std::string note_text) {
  if (place.file != nullptr) notes.push_back({place, std::move(note_text)});
  return *this;
}

Diagnostic& Diagnostic::with_fix(std::string fix_text) {
  if (!fix_text.empty()) fix = std::move(fix_text);
  return *this;
}

Diagnostic& Diagnostic::suggest(std::string_view misspelt, const std::vector<std::string>& names) {
  const std::string* best = nullptr;
  for (const std::string& candidate : names) {
    if (!is_close(misspelt, candidate)) continue;
    if (best == nullptr || sim::edit_distance(misspelt, candidate) < sim::edit_distance(misspelt, *best))
      best = &candidate;
  }
  return best == nullptr ? *this : with_fix(fmt::format("did you mean '{}'?", *best));
}

Diagnostic& Diagnostics::report(Problem problem, const Location& location,
                                std::initializer_list<std::string> arguments) {
  const bool is_error = catalogue[static_cast<std::size_t>(problem)].is_error;
  const std::size_t earlier = is_error ? errors_ : all_.size() - errors_;
  if (earlier <= limits::diagnostics && is_error) ++errors_;
  if (earlier < limits::diagnostics)
    return note_instance(all_.emplace_back(worded(problem, location, arguments)), instance);
  if (earlier == limits::diagnostics)
    all_.push_back(worded(is_error ? Problem::too_many_errors : Problem::too_many_warnings, location));
  if (is_error && may_abandon_) throw TooManyErrors{};
  return dropped_ = {};
}

void Diagnostics::run_within_limits(const std::function<void()>& pass) {
  const bool outer = std::exchange(may_abandon_, true);
  try {
    pass();
  } catch (const TooManyErrors&) {
    // It has been said.
  } catch (const TooManyNodes& excess) {
    may_abandon_ = false;
    report(Problem::model_too_large, {}, {excess.what()});
  }
  may_abandon_ = outer;
  instance = nullptr;
}

void Diagnostics::forget_after(std::size_t count) {
  for (; all_.size() > count; all_.pop_back()) errors_ -= all_.back().is_error ? 1 : 0;
}

bool Diagnostics::has_errors() const { return errors_ > 0; }

std::vector<Diagnostic> Diagnostics::sorted() const {
  const auto place = [](const Diagnostic& diagnostic) {
    const Location& location = diagnostic.location;
    return std::pair(location.file == nullptr ? -1 : location.file->number(), location.offset);
  };
  std::set<std::tuple<int, std::uint32_t, std::string_view>> seen;
  std::vector<Diagnostic> unique;
  for (const Diagnostic& diagnostic : all_) {
    const auto [file, offset] = place(diagnostic);
    if (seen.emplace(file, offset, diagnostic.name).second || file < 0) unique.push_back(diagnostic);
  }
  std::ranges::stable_sort(unique, {}, place);
  return unique;
}

}  // namespace simc

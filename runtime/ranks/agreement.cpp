#include "runtime/ranks/agreement.h"

#include <algorithm>
#include <map>

#include "runtime/io/input_files.h"
#include "runtime/model/text.h"
#include "runtime/system/exit.h"
#include "runtime/system/maths_fingerprint.h"
#include "runtime/transport/parcel.h"
#include "support/encoding.h"

namespace sim {
namespace {

std::size_t digest(std::string_view bytes) { return std::hash<std::string_view>()(bytes); }

// Things that must be the same on every rank, each by its name and a digest.
class Facts {
 public:
  void add(const std::string& subject, std::string_view bytes) {
    parcel_.write_text(subject);
    parcel_(digest(bytes));
  }

  void agree(Ranks& ranks, const std::string& advice) const {
    const auto [least, most] = ranks.range_of(digest({parcel_.bytes.data(), parcel_.bytes.size()}));
    if (least == most) return;
    std::string problem;
    ranks.gather(parcel_.bytes, [&](int rank, const Bytes& facts) {
      if (problem.empty() && facts != parcel_.bytes)
        problem = first_difference(facts) + " is not the same on rank 0 and rank " + std::to_string(rank);
    });
    throw UsageError(problem + "; " + advice);
  }

 private:
  using Digests = std::vector<std::pair<std::string, std::size_t>>;

  static Digests read(const Bytes& facts) {
    Digests digests;
    for (ParcelReader reader(facts); reader.has_more();) {
      const std::string_view subject = reader.next_text();
      digests.emplace_back(subject, reader.next<std::size_t>());
    }
    return digests;
  }

  // A file that names other files is the cause of the rest, so one that both have comes before one that only one has.
  std::string first_difference(const Bytes& facts) const {
    const Digests own = read(parcel_.bytes);
    const Digests others = read(facts);
    const std::map<std::string, std::size_t> by_subject(others.begin(), others.end());
    for (const auto& [subject, value] : own) {
      const auto other = by_subject.find(subject);
      if (other != by_subject.end() && other->second != value) return subject;
    }
    const auto [in_own, in_others] = std::ranges::mismatch(own, others);
    return (in_own != own.end() ? in_own : in_others)->first;
  }

  Parcel parcel_;
};

std::string_view bytes_of(const Parameter& parameter) {
  if (parameter.kind == Parameter::Kind::text) return view(*static_cast<const String*>(parameter.value));
  return {static_cast<const char*>(parameter.value), parameter.size};
}

}  // namespace

void run_together(Ranks* ranks, const std::function<void()>& step) {
  if (ranks == nullptr) return step();
  std::string problem;
  try {
    step();
  } catch (const UsageError& mistake) {
    problem = mistake.what();
  }
  if (ranks->most(problem.size()) == 0) return;
  ranks->gather(Bytes(problem.begin(), problem.end()), [&](int rank, const Bytes& text) {
    if (problem.empty() && !text.empty())
      problem = "on rank " + std::to_string(rank) + ": " + std::string(text.begin(), text.end());
  });
  throw UsageError(problem);
}

void agree_on_program(Ranks& ranks) {
  Facts facts;
  run_together(&ranks, [&] {
    std::string problem;
    const std::optional<std::string> program = read_bytes("/proc/self/exe", SIZE_MAX, problem);
    if (!program) throw UsageError("the program cannot read itself, to compare with the other ranks': " + problem);
    facts.add("the program", *program);
  });
  facts.agree(ranks, "build it once, and give every machine that file");
}

void agree_on_maths(Ranks& ranks) {
  Facts facts;
  facts.add("the rounding of exp, log and the like", std::to_string(maths_fingerprint()));
  facts.agree(ranks,
              "use machines with one maths library and one kind of processor, or where only the processors differ, "
              "set GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2 on every rank");
}

void agree_on_arguments(Ranks& ranks, const Model& model, std::span<char* const> arguments) {
  Facts facts;
  for (const Parameter& parameter : model.parameters)
    facts.add(std::string("the parameter '") + parameter.name + "'", parameter.given ? bytes_of(parameter) : "");
  std::string line;
  for (const char* argument : arguments) line.append(argument).push_back('\0');
  facts.add("the command line", line);
  facts.agree(ranks, "give every rank the same options");
}

void agree_on_input_files(Ranks& ranks) {
  Facts facts;
  for_each_input_file([&](const std::string& path, const InputFile& file) {
    facts.add("the file '" + path + "'", file.problem.empty() ? file.text : '\0' + file.problem);
  });
  facts.agree(ranks, "every rank must find the same text there");
}

void agree_on_checkpoint(Ranks& ranks, const std::string& path, std::uint64_t checksum) {
  Facts facts;
  facts.add("the checkpoint '" + path + "'", std::to_string(checksum));
  facts.agree(ranks, "copy it to every machine");
}

void agree_on_placement(Ranks& ranks, const Placement& placement) {
  const std::span<const unsigned short> table = placement.table();
  Facts facts;
  facts.add("the placement", {reinterpret_cast<const char*>(table.data()), table.size_bytes()});
  facts.agree(ranks, "the machines' METIS libraries may differ");
}

}  // namespace sim

// A long buffer is searched through an index. What a wait takes must be what a search of every message would give.
#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

struct Case {
  const char* ranker;
  const char* better;  // the same, for 'j' against 'best'
  const char* guard;
};

// The entity keeps its own list of what is buffered, and works out each choice by hand.
std::string checking_entity(std::size_t number, const Case& wait) {
  return fmt::format(R"(
    entity taker{0} {{ int fixed }} {{
      vector<message job> copies;
      long taken, longest;
      int limit;
      message job j, best;
      prehandler mtype(job) {{ copies.push_back(msg.job); forward; }}
      for (int round = 0; round < 400; round++) {{
        hold(round == 0 ? 40 : expon(0.25));
        limit = urand(0, 12);
        longest = MAX(longest, qsize(job));
        long at = -1;
        for (long i = 0; i < copies.size(); i++) {{
          j = copies[i];
          if (({3}) && (at < 0 || {2})) {{ at = i; best = j; }}
        }}
        if (!copies.empty()) assert(qelem(1 + round % qsize(job), job).id == copies[round % qsize(job)].id);
        wait 0 until {{
          j = mtype(job) {1} st ({3}) {{ assert(at >= 0 && j.id == best.id); copies.erase(at); taken++; }}
          or mtype(timeout) assert(at < 0);
        }}
      }}
      finalize {{ printf("{0}: %d\n", taken); assert(longest > 64 && taken > 30); }}
    }})",
                     number, wait.ranker, wait.better, wait.guard);
}

TEST_CASE("guards and rankers over long buffers take what a plain search would") {
  const std::vector<Case> cases{
      {"min size", "j.size < best.size", "true"},
      {"max name", "j.name > best.name", "limit % 4 != 0 && j.size != limit"},
      {"", "false", "j.size == limit"},
      {"max weight", "j.weight > best.weight", "limit == j.size && j.weight > 1"},
      {"", "false", "j.weight <= limit - 6"},
      {"min id", "j.id < best.id", "limit + 4 < j.size && j.id % 2 == 0"},
      {"", "false", "j.size % 5 == fixed"},
      {"max size", "j.size > best.size", R"(j.name == format("%d", limit) && 100 / (1 + j.size) > 9)"},
  };
  std::string text = R"(
    message job { long id; short size; double weight; string name; };
    entity source { ename to } {
      for (long id = 0; id < 500; id++) {
        hold(expon(0.25));
        invoke to with job{id, urand(0, 12), id % 9 == 0 ? sqrt(-1.0) : urand(0, 8), format("%d", urand(0, 12))};
      }
    })";
  std::string driver;
  for (std::size_t number = 0; number < cases.size(); ++number) {
    text += checking_entity(number, cases[number]);
    driver += fmt::format("new source{{new taker{}{{2}}}}; ", number);
  }
  const Outcome outcome = Model::from_text(text + "entity driver {} { " + driver + "}").run_everywhere();
  CHECK(outcome.err.find("error") == std::string::npos);
  CHECK(outcome.status == 0);
}

TEST_CASE("a join finds its partners in a long buffer, however events are undone") {
  const Model model = Model::from_text(R"(
    message left { int key; int number; };
    message right { int key; int number; };
    entity matcher {} {
      message left a;
      message right b;
      long digest, pairs;
      hold(100);
      for (;;)
        wait until a = mtype(left) max number and b = mtype(right) st (b.key == a.key) {
          assert(a.key == b.key);
          digest = digest * 31 + a.number * 1000 + b.number;
          pairs++;
          hold(0.5);
        }
      finalize { report("digest", digest); report("pairs", pairs); }
    }
    entity driver {} {
      ename to = new matcher{};
      for (int i = 0; i < 300; i++) {
        invoke to with left{i % 100, i} after uniform(0, 200);
        invoke to with right{i * 7 % 100, i} after uniform(0, 200);
      }
    })");
  CHECK(model.run_everywhere().result("pairs") == 300);
}

}  // namespace
}  // namespace test

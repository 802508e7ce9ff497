#include "tests/protocols/stateful_model.h"

#include <fmt/core.h>

#include <vector>

#include "runtime/model/random.h"

namespace test {
namespace {

constexpr int kinds = 3;

constexpr const char* preamble = R"(
param double horizon = 40;
vector<ename> all, desks;
message job { int size; vector<int> trail; };
message urgent { int size; };
probe message ask { int slot; };
message answer { long value; };
message visit { double length; };
struct bag {
  vector<long> items;
  string label;
  void add(long item) { items.push_back(item); if (items.size() > 9) items.erase(item % 7); }
};
long mixed(long digest, long value) { return (digest * 31 + (value & 0xffff) + (long) (sclock() * 64)) % 1000003; }
void bump(long cells[], long at) { cells[at % cells.size()] += at; }
void grow(vector<long>& list, int depth) { if (depth > 0) grow(list, depth - 1); list.push_back(list.size()); }
void count_up(long& cell) { cell++; }
vector<long> keep_through(double time, deque<long>& line, vector<long> given) {
  line.push_back(given.size());
  hold(time);
  given.push_back(line.back());
  return given;
}
entity desk {} {
  long served, spent;
  bool idle;
  for (;;) {
    idle = true;
    wait until ctype(visit) {
      idle = false;
      hold(msg.visit.length);
      invoke msg.visit.sender with answer{7} after 0.5;
      served++;
      spent += (long) (msg.visit.length * 64);
    }
  }
  warp {
    mtype(visit) st (idle) in (msg.visit.timestamp - 0.01, msg.visit.timestamp + msg.visit.length) {
      served++;
      spent += (long) (msg.visit.length * 64);
    }
  }
  finalize { printf("desk %d %d\n", served, spent); }
}
entity base {} {
  long digest, table[64], small[4];
  int bar;
  vector<long> list;
  deque<long> line;
  deque<bag> bags;
  map<int, bag> shelves;
  map<long, long> counts;
  bag own;
  string text;
  finalize {
    for (long x : table) digest = mixed(digest, x);
    for (long x : small) digest = mixed(digest, x);
    for (long x : list) digest = mixed(digest, x);
    for (long x : line) digest = mixed(digest, x);
    for (bag b : bags) for (long x : b.items) digest = mixed(digest, x + b.label.size());
    for (int key : shelves) for (long x : shelves[key].items) digest = mixed(digest, x + key);
    for (long key : counts) digest = mixed(digest, key + counts[key]);
    printf("%d %d %s %s\n", digest, own.items.size(), own.label, text);
  }
}
)";

const std::vector<std::string> changes{
    "table[digest % 64] += digest;",
    "bump(table, digest); bump(small, digest);",
    "{ vector<long> mine; grow(mine, 2); grow(list, digest % 3); digest = mixed(digest, mine[2] + list.back()); }",
    "if (!list.empty()) { count_up(list[digest % list.size()]); list.pop_back(); }",
    "list.resize(digest % 12, digest);",
    "list.insert(digest % (list.size() + 1), digest); if (digest % 4 == 0) list.pop_front();",
    "if (digest % 5 == 0) list.clear(); else list.push_front(digest);",
    "line.push_front(digest); line.insert(digest % (line.size() + 1), 3); line[digest % line.size()]++;",
    "if (!line.empty()) { digest = mixed(digest, line.front()); line.erase(digest % line.size()); }",
    "line.push_back(digest); while (line.size() > 6) line.pop_front();",
    "bags.push_back(own); bags[digest % bags.size()].add(digest); if (bags.size() > 5) bags.erase(digest % 5);",
    "bags.resize(1 + digest % 6); bags.front().label += \"x\"; bags.back() = bags.front();",
    "shelves[digest % 5].add(digest); shelves.erase(digest % 7);",
    "counts[digest % 9]++; digest = mixed(digest, counts[digest % 11]); if (digest % 13 == 0) counts.clear();",
    "own.add(digest); own.label = format(\"%d\", digest % 100);",
    "if (digest % 3 == 0) own = shelves[digest % 5];",
    "text += format(\"%d\", digest % 10); if (text.size() > 20) text = text.substr(12); else text += text;",
    "bar = digest % 4;",
    "digest = mixed(digest, table[digest % 64] + list.size() + line.size());",
    R"(if (digest % 9 == 0) printf("%g %d\n", sclock(), digest);)",
};

class StatefulGenerator {
 public:
  explicit StatefulGenerator(unsigned seed) : random_(seed, 2), has_ties_(chance(0.4)), has_clusters_(chance(0.15)) {}

  std::string model() {
    std::string text = preamble;
    if (has_clusters_) text += "shared deque<long> board;\n";
    for (int type = 0; type < kinds; ++type) text += entity(type);
    text += "entity driver {} {\n  maxclock(horizon);\n  for (int i = 0; i < 3; i++) {\n";
    text += "    desks.push_back(new desk{});\n";
    for (int type = 0; type < kinds; ++type)
      text += fmt::format("    all.push_back(new kind{}{{}}{});\n", type,
                          has_clusters_ && type == 1 ? " near all.back()" : "");
    return text +
           "  }\n  for (int i = 0; i < 24; i++) invoke all[i % all.size()] with job{i % 5} after i * 0.125;\n}\n";
  }

 private:
  bool chance(double odds) { return random_.bernoulli(odds); }
  std::string pick(const std::vector<std::string>& choices) { return choices[random_.bits() % choices.size()]; }

  std::string delay() {
    return has_ties_ ? pick({"0.25 * (digest % 3)", "0.5", "1"}) : pick({"expon(0.4)", "(1 + digest % 97) / 128.0"});
  }

  std::string some_changes() {
    std::string text;
    for (long left = random_.urand(1, 5, ""); left > 0; --left) text += "\n        " + pick(changes);
    if (has_clusters_ && chance(0.5))
      text +=
          "\n        board.push_back(digest); if (board.size() > 3) board.pop_front(); digest = mixed(digest, "
          "board[0]);";
    return text;
  }

  std::string side_errand() {
    const std::string errand = pick({"invoke all[digest % 7] with urgent{(int) (digest % 5)}",
                                     "invoke all[digest % 8] with ask{(int) (digest % 64)}",
                                     "invoke desks[digest % 3] with visit{(1 + digest % 3) / 64.0}"});
    return fmt::format("\n        if (digest % 3 != 0) {} after {};", errand, delay());
  }

  std::string service() {
    return "\n        " +
           pick({"", fmt::format("hold({});", delay()), fmt::format("hold({});", delay()),
                 fmt::format("list = keep_through({}, line, own.items);", delay()),
                 fmt::format("wait {} until mtype(urgent) st (msg.urgent.size > bar) digest++;", delay())});
  }

  std::string entity(int type) {
    const std::string answer =
        fmt::format("invoke msg.ask.sender with answer{{table[msg.ask.slot] + list.size() + bar}} after {};",
                    pick({"0", "0.5", "2 - fmod(sclock(), 1)"}));
    const bool has_handler = chance(0.3);
    std::string text = fmt::format("entity kind{} {{}} extends base {{}} {{\n", type);
    if (has_handler) text += fmt::format("  prehandler mtype(ask) {}\n", answer);
    text += fmt::format("  for (;;)\n    wait {} until {{\n", pick({"", "", "3"}));
    text += fmt::format("      {}(job) {} {{\n        digest = mixed(digest, msg.job.size + msg.job.trail.size());",
                        pick({"mtype", "ctype"}),
                        pick({"", "max size", "min size", "st (msg.job.size != bar || list.size() % 2 == 0)",
                              "max size st (msg.job.size + table[msg.job.size] % 2 >= bar - 2)"}));
    text += some_changes() + service() + some_changes() + side_errand() + side_errand();
    text += fmt::format(
        "\n        invoke all[digest % all.size()] with job{{(int) (digest % 5), {{1, bar}}}} after 0.125 + {};\n      "
        "}}\n",
        delay());
    text += fmt::format("      or mtype(urgent) {} {{{}\n      }}\n",
                        pick({"", "min size", "st (msg.urgent.size >= bar)", "and mtype(answer)"}), some_changes());
    if (!has_handler) text += fmt::format("      or mtype(ask) {}\n", answer);
    return text + "      or mtype(answer) digest = mixed(digest, msg.answer.value);\n    }\n}\n";
  }

  sim::Random random_;
  bool has_ties_;
  bool has_clusters_;
};

}  // namespace

std::string stateful_model(unsigned seed) { return StatefulGenerator(seed).model(); }

}  // namespace test

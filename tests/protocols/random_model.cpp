#include "tests/protocols/random_model.h"

#include <fmt/core.h>

#include <vector>

#include "runtime/model/random.h"

namespace test {
namespace {

constexpr int entity_types = 4;

constexpr const char* common_part = R"(
param int count = 12;
param double least = 0.25;
vector<ename> all;
double latency;
message job { int size; ename origin; };
message note { vector<int> trail; };
message wire { ename to; };
long mixed(long digest, long value) { return (digest * 31 + value + (long) (sclock() * 64)) % 1000003; }
void relay(ename to, double delay) { invoke to with job{2, self} after delay; }
void serve(double time, long& digest) { hold(time); digest = mixed(digest, 7); }
double drawn(double shortest) { return shortest + expon(0.5); }
entity base { double pace } { long digest; int fuel = 40, spare = 30; finalize { printf("%d\n", digest); } }
entity mayfly { ename to, double delay } { hold(delay); invoke to with note{{1, 2}}; }
)";

class Generator {
 public:
  // Each model has only some of the features, since any one of them may take all its lookahead away.
  explicit Generator(unsigned seed)
      : random_(seed, 1),
        has_instants_(chance(0.4)),
        has_strays_(chance(0.5)),
        has_children_(chance(0.3)),
        has_clusters_(chance(0.2)),
        has_stop_(chance(0.3)),
        has_errors_(chance(0.2)) {}

  std::string model() {
    std::string text = common_part;
    if (has_clusters_) text += "shared int tally;\n";
    for (int type = 0; type < entity_types; ++type) text += entity(type);
    text += "entity driver {} {\n  maxclock(60);\n  latency = 0.5;\n  for (int i = 0; i < count; i++) {\n";
    for (int type = 0; type < entity_types; ++type) {
      const char* where = has_clusters_ && type % 2 == 1 ? " near all.back()" : "";
      text += fmt::format("    all.push_back(new kind{}{{all.size(), {}, 1 + i % 3}}{});\n", type,
                          type == 0 ? "ENULL" : "all.back()", where);
    }
    text += "  }\n  for (int i = 0; i < all.size(); i++) {\n";
    text += fmt::format("    invoke all[i] with wire{{all[{}]}};\n",
                        pick({"(i + 1) % all.size()", "MIN(i + 3, all.size() - 1)", "urand(0, all.size())"}));
    text += "    invoke all[i] with job{i, all[0]} after i % 2;\n  }\n";
    if (has_stop_) text += pick({"  hold(17.5);\n  stop();\n", "  hold(9);\n  stop(3.25);\n", ""});
    return text + "}\n";
  }

 private:
  bool chance(double odds) { return random_.bernoulli(odds); }
  std::string pick(const std::vector<std::string>& choices) { return choices[random_.bits() % choices.size()]; }

  std::string delay() {
    if (has_instants_ && chance(0.3)) return pick({"0", "expon(0.3)", "digest % 2", "MAX(0, pace - 2)"});
    return pick({"1", "least + expon(1)", "pace", "pace / 4 + uniform(0, 1)", "urand(1, 4)", "latency * 2",
                 "drawn(0.125)", "wait_for", "steps[digest % 2]", "(digest % 2 == 0 ? 0.5 : pace)",
                 "1 + (int) expon(2)", "MAX(0.1, digest % 3 - 1)"});
  }

  std::string receiver() {
    if (has_strays_ && chance(0.4))
      return pick({"all[digest % all.size()]", "last", "(digest % 2 == 0 ? self : last)"});
    return pick(
        {"next", "next", "all[MIN(id + 1, all.size() - 1)]", "friends[digest % 2]", "(back == ENULL ? next : back)"});
  }

  std::string send(const std::string& delay) {
    const std::string message = pick({"job{(int) (digest % 5), self}", "job{3, self}", "note{{id, fuel}}"});
    return chance(0.2) ? fmt::format("relay({}, {});", receiver(), delay)
                       : fmt::format("invoke {} with {} after {};", receiver(), message, delay);
  }

  std::string rare_statement() {
    std::vector<std::string> choices{"wait_for = " + pick({"2", "0.75", "pace + 1"}) + ";",
                                     R"(if (digest % 7 == 0) printf("%g %d\n", sclock(), id);)",
                                     "timer = invoke self with note after 1 + digest % 3;", "cancel(timer);",
                                     "digest = mixed(digest, qsize(job));"};
    if (has_strays_) choices.emplace_back("next = last;");
    if (has_instants_)
      choices.insert(choices.end(), {"sent = invoke next with job{1, self} after 2;", "cancel(sent);"});
    if (has_children_)
      choices.push_back(fmt::format("new mayfly{{next, {}}}{};", delay(), pick({"", " at id", " near self"})));
    if (has_clusters_) choices.emplace_back("digest = mixed(digest, ++tally);");
    if (has_stop_) choices.push_back(fmt::format("if (digest % 97 == 0) stop({});", pick({"", "2", "pace"})));
    if (has_errors_) choices.emplace_back("digest += 5 / (digest % 211 - 7);");
    return pick(choices);
  }

  std::string statements(int depth) {
    std::string text;
    for (long left = random_.urand(1, 4, ""); left > 0; --left) text += statement(depth) + " ";
    return text;
  }

  std::string statement(int depth) {
    switch (random_.urand(0, depth < 2 ? 10 : 6, "")) {
      case 0:
        return send(delay());
      case 1:
        return fmt::format("hold({}); digest++; {}", delay(), send(chance(0.7) ? "0" : delay()));
      case 2:
        return fmt::format("serve({}, digest); {}", delay(), send("0"));
      case 6:
        return fmt::format("if (digest % 3 == 0) {{ {}}} else {{ {}}}", statements(depth + 1), statements(depth + 1));
      case 7:
        return fmt::format("for (int k = 0; k < 2; k++) {{ {}}}", statements(depth + 1));
      case 8:
        return fmt::format(
            "wait {} until {{ mtype(job) max size st (msg.job.size > 1) {{ {}}} or mtype(timeout) {{ {}}} }}", delay(),
            statements(depth + 1), statements(depth + 1));
      case 9:
        return fmt::format("while (!qempty(note)) wait until mtype(note) {{ if (--spare > 0) {{ {}}} }}",
                           statements(depth + 1));
      default:
        return rare_statement();
    }
  }

  std::string handler() {
    if (chance(0.6)) return "";
    const std::string action = pick(
        {"heard++;", "heard++; forward;", "digest = mixed(digest, 3); forward;", "if (spare-- > 0) " + send(delay())});
    return fmt::format("  {} mtype(note) st (next != ENULL) {{ {} }}\n", pick({"prehandler", "posthandler"}), action);
  }

  std::string entity(int type) {
    std::string text =
        fmt::format("entity kind{} {{ int id, ename back, int speed }} extends base {{ speed }} {{\n", type);
    text +=
        "  ename next, last = self, friends[2] = {self, all[(id + 5) % all.size()]};\n"
        "  double wait_for = 1.5, steps[2] = {0.5, 1 + id % 2};\n  int heard;\n  event_id timer, sent;\n"
        "  finalize { printf(\"%d %d %d\\n\", heard, fuel, qsize(job)); }\n";
    text += handler() + "  wait until mtype(wire) next = msg.wire.to;\n";
    if (chance(0.5)) text += "  " + send("0") + "\n";
    text += "  while (fuel-- > 0)\n    wait until {\n";
    text += fmt::format("      mtype(job) {{ last = msg.job.origin; digest = mixed(digest, msg.job.size); {}{} }}\n",
                        statements(0), send(delay()));
    return text +
           fmt::format(
               "      or mtype(note) {{ for (int n : msg.note.trail) digest = mixed(digest, n); {}}}\n    }}\n}}\n",
               statements(1));
  }

  sim::Random random_;
  bool has_instants_;
  bool has_strays_;
  bool has_children_;
  bool has_clusters_;
  bool has_stop_;
  bool has_errors_;
};

}  // namespace

std::string random_model(unsigned seed) { return Generator(seed).model(); }

}  // namespace test

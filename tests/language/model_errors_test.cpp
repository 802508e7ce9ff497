// The model errors of the language. One model holds them all, a line for each, and a param picks the one to make.
#include <fmt/core.h>

#include <algorithm>
#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

struct Fault {
  std::string code;
  std::string says;
  int line = 0;  // if the fault lies in the prelude
};

const char* const prelude = R"(param int fault = 0;
message job; message other; int global, table[2];
int endless(int n) { return n < 0 ? 0 : endless(n + 1) + 1; }
void write_later(int& x) { x = 1; hold(1); x = 2; }
void fill_later(int a[]) { hold(1); a[1] = 2; }
void pass_on(int a[]) { fill_later(a); }
void empty_it(int& x, vector<int>& v) { v.clear(); x = 1; }
entity taker {} { for (;;) wait 9 until mtype(job); }
entity holder {} { wait 1 until mtype(other); }
entity relay { ename to } { lookahead = 2; wait until mtype(job) invoke to with job after 1; }
entity driver {} {
  int zero, three[3]; vector<int> v; deque<int> d; string s; ename e = entities().empty() ? new taker{} : self;
  finalize { if (fault == -1) invoke e with job; if (fault == -2) new taker{}; printf("wrap-up\n"); }
  printf("before\n"); maxclock(20);
  switch (fault) {
)";

std::vector<Fault> faults() {
  return {
      {"three[zero + 3] = 1", "index 3 is out of range for 'three' (size 3)"},
      {"hold(1); zero = v[-1]", "index -1 is out of range for 'v' (size 0)\n  in entity driver at time 1\n"},
      {"s[0]", "out of range for 's'"},
      {"d.resize(4); d.erase(-1)", "index -1 is out of range for 'd'"},
      {"1 / zero", "division by zero"},
      {"zero %= 0", "division by zero"},
      {"zero = 1 << (zero + 32)", "shift count 32"},
      {"zero >>= -1", "shift count -1"},
      {"zero = (int)3e9", "does not fit in 'int'"},
      {"zero = (unsigned)(zero - 1.0)", "does not fit in 'unsigned int'"},
      {"zero = (int)NAN", "does not fit"},
      {"v.back() = 1", "'v' is empty"},
      {"d.pop_front()", "'d' is empty"},
      {"v.resize(-1)", "cannot resize 'v' to -1"},
      {"endless(0)", "nested over 10000 deep", 3},
      {"v.resize(1); empty_it(v[0], v)", "index 0 is out of range for 'v'"},
      {"three[zero + 5] = 1 / zero", "division by zero"},
      {"assert(zero > 0)", "assertion failed: zero > 0"},
      {"error(\"bad %d\", 7)", "bad 7"},
      {"urand(zero, 0)", "no integer to draw"},
      {"urand(ULONG_MAX, zero + 5)", "urand(18446744073709551615, 5) has no integer to draw"},
      {"urand(zero - 1, ULONG_MAX)", "spans more integers than an unsigned long holds"},
      {"hold(zero - 1)", "negative"},
      {"invoke e with job after NAN", "not a number"},
      {"invoke self with job; hold(1); wait -1 until mtype(job)", "negative"},
      {"invoke ENULL with job", "ENULL"},
      {"invoke e with other after 2", "no mtype(other)\n  in entity taker#1 at time 2\n"},
      {"qhead(job)", "no 'job' message"},
      {"hold(1); global++", "the global 'global' is written during the run"},
      {"write_later(global)", "the global 'global' is written during the run", 4},
      {"pass_on(table)", "the global 'table' is written during the run", 5},
      {"hold(1); maxclock(5)", "maxclock is called after set-up"},
      {"hold(1); new holder{} near e", "'near' takes only 'self'"},
      {"for (;;) hold(0)", "without moving the clock"},
      {"invoke new relay{e} with job after 1", "'lookahead' promised nothing before 3", 10},
      {"channel(e, 2); invoke e with job after 1", "'channel' promised"},
      {"channel(e, 0); invoke new holder{} with other", "none to the receiver"},
      {"hold(1); channel(e, 1)", "before the entity first waits"},
      {"event_id id = invoke e with job after 5; advance(e, 3); cancel(id)", "'advance' promised"},
  };
}

TEST_CASE("each model error names its line, keeps the output and skips wrap-up") {
  std::string text = prelude;
  std::vector<Fault> all = faults();
  for (std::size_t index = 0; index < all.size(); ++index) {
    text += fmt::format("case {}: {{ {}; }} break;\n", index + 1, all[index].code);
    if (all[index].line == 0) all[index].line = static_cast<int>(std::ranges::count(text, '\n'));
  }
  const Model model = Model::from_text(text + "case 0: write_later(zero); pass_on(three);\n}}\n");
  const auto check = [&](long number, const Fault& fault) {
    INFO(fault.code);
    const Outcome outcome = model.run_everywhere({"-p", fmt::format("fault={}", number), "--max-steps", "100"});
    CHECK(outcome.status == 3);
    CHECK(outcome.out == "before\n");
    CHECK_THAT(outcome.err, Catch::StartsWith(fmt::format("model.sim:{}:", fault.line)) && Catch::Contains(fault.says));
  };
  for (std::size_t index = 0; index < all.size(); ++index) check(static_cast<long>(index) + 1, all[index]);
  check(-1, {"a send in wrap-up", "cannot be sent in wrap-up", 13});
  check(-2, {"'new' in wrap-up", "cannot be made in wrap-up", 13});
  CHECK(model.run().out == "before\nwrap-up\n");
}

TEST_CASE("an error names the calls that led to it, and only those of its own entity") {
  const Model model = Model::from_text(R"(param int fault = 0;
message poke;
void check(int value) { if (value == 0) error("none left"); }
int descend(int levels) { check(levels); return descend(levels - 1) + 1; }
void tell(ename to, int value) { check(value); invoke to with poke; }
void pause_and_tell(ename to) { hold(1); tell(to, fault - 1); hold(1); }
void outer(ename to) { pause_and_tell(to); }
entity other {} { prehandler mtype(poke) check(fault - 2); }
entity driver {} {
  outer(new other{});
  descend(fault);
}
)");
  const auto errors = [&](const std::string& fault) { return model.run_everywhere({"-p", "fault=" + fault}).err; };
  const auto called_from = [](const std::string& place, int times = 1) {
    std::string notes;
    while (times-- > 0) notes += "model.sim:" + place + ": note: called from here\n";
    return notes;
  };
  const std::string none_left = "model.sim:3:41: error: none left\n  in entity ";
  CHECK(errors("1") == none_left + "driver at time 1\n" + called_from("5:34") + called_from("6:42") +
                           called_from("7:24") + called_from("10:3"));
  CHECK(errors("2") == none_left + "other#1 at time 1\n" + called_from("8:42"));
  const std::string in_descent = none_left + "driver at time 2\n" + called_from("4:27");
  CHECK(errors("6") == in_descent + called_from("4:49", 6) + called_from("11:3"));
  CHECK(errors("7") == in_descent + called_from("4:49", 7) + "  and from 1 more calls\n");
  CHECK(errors("-1") == "model.sim:4:27: error: calls are nested over 10000 deep\n  in entity driver at time 2\n" +
                            called_from("4:49", 8) + "  and from 9992 more calls\n");
}

}  // namespace
}  // namespace test

// The bounds that the compiler finds for delays hold where arithmetic does not do what it seems to.
#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "tests/support/model.h"

namespace test {
namespace {

TEST_CASE("a delay's bound allows for a NaN that is dropped, and for a draw that wraps") {
  const Model model = Model::from_text(R"(
    message tick;
    #define SENDER(name, delay) entity name { ename to } { \
      for (int i = 0; i < 4; i += 2) { wait 1 until mtype(tick); invoke to with tick after delay; } }
    SENDER(greatest, MAX(0.25, 3 + sqrt(i - 2)))
    SENDER(greatest_of_c, fmax(3 + fabs(log(i - 1)), 0.5))
    SENDER(least, 4 - MIN(3.25, -fabs(sqrt(i - 2))))
    SENDER(wrapped, 4294967296.0 - urand(-1, 0u))
    entity watcher {} { for (;;) wait until mtype(tick) printf("%g ", sclock()); }
    entity driver {} { ename to = new watcher{}; new greatest{to}; new greatest_of_c{to}; new least{to}; new wrapped{to}; }
  )");
  const Outcome audited = model.run({"--protocol", "conditional", "--threads", "1", "--check-lookahead"});
  INFO(audited.err);
  CHECK(audited.status == 0);
  CHECK(audited.out == "1.25 1.5 1.75 2 3 5 5 6 ");
}

// Each sender has one delay, so that no other can hide a bound that is too hopeful.
void check_delays(const std::string& globals, const std::vector<std::pair<std::string, std::string>>& senders,
                  const std::string& arrivals) {
  std::string text = globals + R"(
    message tick;
    entity watcher {} { for (;;) wait until mtype(tick) printf("%g ", sclock()); }
  )";
  std::string driver = "ename to = new watcher{};";
  for (std::size_t index = 0; index < senders.size(); ++index) {
    const auto& [declarations, delay] = senders[index];
    text += fmt::format(
        "entity sender{0} {{ ename to }} {{ wait {0}00 until mtype(tick); int i = qsize(tick); {1} "
        "invoke to with tick after {2}; }}\n",
        index + 1, declarations, delay);
    driver += fmt::format("new sender{}{{to}};", index + 1);
  }
  const Model model = Model::from_text(text + "entity driver {} {" + driver + "}");
  CHECK(model.run_everywhere().out == arrivals);
  const Outcome audited = model.run({"--protocol", "conditional", "--threads", "1", "--check-lookahead"});
  INFO(audited.err);
  CHECK(audited.status == 0);
}

TEST_CASE("a delay's bound allows for integers that no double holds") {
  check_delays(R"(
    const long epoch = 1700000000000000000;
    param long deadline = epoch + 130;
    param unsigned long top = ULONG_MAX - 1000;
    param double wide = 1700000000000000000;
    long stamps[2] = {epoch + 100, epoch + 110};)",
               {{"", "deadline - stamps[i++]"},
                {"", "epoch + 130 - stamps[i++]"},
                {"", "deadline - (epoch + 125 + i++ % 2)"},
                {"", "top - (top - 30 - i++ % 2)"},
                {"", "urand(deadline, deadline + 1) - (epoch + 123)"},
                {"", "(i++ ? (long)wide + 200 : (long)wide + 129) - (epoch + 120)"},
                {"", "(i++ ? (1L << 60) - 1 : (1L << 60) - 2) / (1L << 56)"},
                {"", "-(epoch + 127 - MAX(deadline, stamps[i++]))"}},
               "130 230 305 430 507 609 715 803 ");
}

TEST_CASE("a delay's bound keeps the type of a variable that stands for another") {
  check_delays("param int three = 3; param int none = 0; param unsigned one = 1;",
               {{"double x = three;", "5 - x / 2"},
                {"long x = three;", "8 - x * 1000000000 / 1e9"},
                {"long x = one;", "(x - 2) / 2 + 1"},
                {"double x = three, y = none;", "1 + 1 / (x / y)"}},
               "103.5 205 301 401 ");
}

}  // namespace
}  // namespace test

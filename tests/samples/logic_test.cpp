// samples/logic.sim against direct evaluation of random circuits, and against arithmetic.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <random>

#include "tests/support/model.h"

namespace test {
namespace {

// Nets are numbered: the inputs, the flip-flops, then the gates, each of which reads only nets before its own.
class RandomCircuit {
 public:
  static constexpr std::size_t inputs = 6;

  RandomCircuit(std::mt19937& random, std::size_t flip_flops, std::size_t gates) {
    const std::array kinds{"AND", "NAND", "OR", "NOR", "XOR", "XNOR", "NOT", "BUFF"};
    const std::size_t nets = inputs + flip_flops + gates;
    for (std::size_t i = 0; i < flip_flops; ++i) flip_flops_.push_back({random() % nets});
    for (std::size_t net = inputs + flip_flops; net < nets; ++net) {
      Gate gate{kinds.at(random() % kinds.size())};
      gate.operands.resize(gate.kind == "NOT" || gate.kind == "BUFF" ? 1 : 2 + random() % 3);
      for (std::size_t& operand : gate.operands) operand = random() % net;
      gates_.push_back(gate);
    }
    for (std::size_t net = 0; net < nets; net += 3) outputs_.push_back(net);
    std::ranges::shuffle(outputs_, random);
    outputs_.push_back(outputs_.front());
  }

  // The gates come in no order.
  std::string netlist(std::mt19937& random) const {
    Words lines;
    for (const FlipFlop& flip_flop : flip_flops_) {
      lines.push_back(fmt::format("n{} = DFF(n{})", inputs + lines.size(), flip_flop.data));
    }
    for (const Gate& gate : gates_) {
      lines.push_back(fmt::format("n{} = {}(n{})", inputs + lines.size(), gate.kind, fmt::join(gate.operands, ", n")));
    }
    std::ranges::shuffle(lines, random);
    for (std::size_t net = 0; net < inputs; ++net) lines.push_back(fmt::format("INPUT(n{})", net));
    for (const std::size_t net : outputs_) lines.push_back(fmt::format("OUTPUT(n{})", net));
    return fmt::format("{}\n", fmt::join(lines, "\n"));
  }

  std::string cycle(const std::string& vector) {
    std::string levels = vector;
    for (const FlipFlop& flip_flop : flip_flops_) levels += flip_flop.level;
    for (const Gate& gate : gates_) levels += gate.evaluate(levels) ? '1' : '0';
    for (FlipFlop& flip_flop : flip_flops_) flip_flop.level = levels[flip_flop.data];
    std::string result;
    for (const std::size_t net : outputs_) result += levels[net];
    return result;
  }

 private:
  struct FlipFlop {
    std::size_t data;
    char level = '0';
  };

  struct Gate {
    std::string kind;
    std::vector<std::size_t> operands;

    bool evaluate(const std::string& levels) const {
      const auto ones = std::ranges::count_if(operands, [&](std::size_t net) { return levels[net] == '1'; });
      const bool inverts = kind.find('N') != std::string::npos && kind != "AND";
      if (kind.ends_with("AND")) return (ones == std::ssize(operands)) != inverts;
      return (kind.starts_with('X') ? ones % 2 == 1 : ones > 0) != inverts;
    }
  };

  std::vector<FlipFlop> flip_flops_;
  std::vector<Gate> gates_;
  std::vector<std::size_t> outputs_;
};

Words write_inputs(const Model& model, const std::string& netlist, const std::string& vectors) {
  model.folder().write("circuit.bench", netlist);
  model.folder().write("vectors.txt", vectors);
  return {"-p", "netlist=circuit.bench", "-p", "vectors=vectors.txt"};
}

void check_random_circuit(const Model& model, unsigned seed) {
  INFO("seed " << seed);
  std::mt19937 random(seed);
  RandomCircuit circuit(random, seed % 4 * 5, 120);
  std::string vectors;
  std::string expected;
  for (int i = 0; i < 20; ++i) {
    const std::string vector = fmt::format("{:0{}b}", random() % (1U << RandomCircuit::inputs), RandomCircuit::inputs);
    vectors += vector + "\n";
    expected += circuit.cycle(vector) + "\n";
  }
  const Words files = write_inputs(model, circuit.netlist(random), vectors);
  CHECK((seed == 1 ? model.run_everywhere(files) : model.run(files)).out == expected);
  CHECK(model.run(files + Words{"-p", "inverter_delay=7", "-p", "gate_delay=1"}).out == expected);
}

TEST_CASE("logic.sim simulates circuits") {
  static const Model model = Model::from_file("samples/logic.sim");

  SECTION("random ones as direct evaluation does, whatever the delays") {
    for (unsigned seed = 1; seed <= 12; ++seed) check_random_circuit(model, seed);
  }

  SECTION("the accumulator adds") {
    std::string expected;
    int sum = 0;
    for (const int input : {1, 2, 3, 4, 5, 6, 0, 15}) {
      sum = sum % 16 + input;
      expected += fmt::format("{:05b}\n", sum);
    }
    CHECK(model
              .run({"-p", "netlist=" + project_file("samples/data/accumulator.bench"), "-p",
                    "vectors=" + project_file("samples/data/accumulator.txt")})
              .out == expected);
  }

  SECTION("with comments, loose spacing, any case and CRLF") {
    const std::string netlist = "# two\r\ninput( a )\r\nINPUT(b) # b\r\n\r\nOUTPUT(y)\r\n\ty=nand (a ,b)";
    CHECK(model.run(write_inputs(model, netlist, "1 1\r\n\r\n# next\r\n01")).out == "0\n1\n");
  }

  SECTION("with no inputs, where a vector is an empty line") {
    CHECK(model.run(write_inputs(model, "OUTPUT(q)\nq = DFF(d)\nd = NOT(q)\n", "\n\n\n")).out == "0\n1\n0\n");
  }

  SECTION("and says what is wrong with a file") {
    const auto [gates, vectors, complaint] = GENERATE(table<std::string, std::string, std::string>({
        {"y = MUX(a, a)", "0", "circuit.bench:3:1: there is no gate 'MUX'"},
        {"y = NOT(a, a)", "0", "circuit.bench:3:1: NOT takes one input, not 2"},
        {"y = AND(a, )", "0", "circuit.bench:3:1: expected the name of a net"},
        {"y = AND(a, a", "0", "circuit.bench:3:1: expected INPUT(net)"},
        {"y = AND(a, b)", "0", "circuit.bench:3: nothing drives 'b'"},
        {"y = NOT(a)\ny = BUFF(a)", "0", "circuit.bench:4:1: 'y' is already driven on line 3"},
        {"y = NOT(z)\nz = NAND(a, z)", "0", "circuit.bench:4: 'z' is on a loop with no flip-flop"},
        {"y = NOT(a)", "0\n01", "vectors.txt:2:1: the vector has 2 bits, but the circuit has 1 inputs"},
        {"y = NOT(a)", "x", "vectors.txt:1:1: a vector is made of 0s and 1s, not 'x'"},
        {"y = NOT(a)", "\n", "vectors.txt: there are no vectors"},
    }));
    const Outcome outcome = model.run(write_inputs(model, "INPUT(a)\nOUTPUT(y)\n" + gates, vectors));
    CHECK(outcome.status == 3);
    CHECK_THAT(outcome.err, Catch::Contains(complaint));
  }
}

}  // namespace
}  // namespace test

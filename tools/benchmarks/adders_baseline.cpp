// adders.sim by hand: a list of the changes of each step. It sorts a step as simc does, since the glitches, and so the
// amount of work, depend on the order.
//   adders_baseline BITS ADDERS TICKS
#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <vector>

namespace {

enum class Operation : unsigned char { both, either, one, latch };

class Circuit {
 public:
  int add(Operation kind) {
    gates_.push_back({.kind = kind});
    return static_cast<int>(gates_.size()) - 1;
  }

  int add(Operation kind, int left, int right) {
    const int made = add(kind);
    wire(left, made, 0);
    wire(right, made, 1);
    return made;
  }

  void wire(int from, int to, int input) { gates_[from].readers.push_back({to, input}); }
  void tick(int latch) { drive(latch, !gates_[latch].inputs[0]); }

  void settle() {
    while (!next_.empty()) {
      step_.swap(next_);
      next_.clear();
      std::ranges::stable_sort(step_, {}, &Change::gate);
      for (const Change& change : step_) {
        for (const Pin& reader : gates_[change.gate].readers) apply(reader, change.level);
      }
    }
  }

  void report() const {
    std::printf("changes = %ld\nones = %ld\n", changes_, std::ranges::count(gates_, true, &Gate::output));
  }

 private:
  struct Pin {
    int gate;
    int input;
  };

  struct Gate {
    std::vector<Pin> readers{};
    Operation kind;
    std::array<bool, 2> inputs{};
    bool output = false;
  };

  struct Change {
    int gate;
    bool level;
  };

  void drive(int gate, bool level) {
    if (gates_[gate].output != level) next_.push_back({gate, gates_[gate].output = level});
  }

  void apply(const Pin& pin, bool level) {
    ++changes_;
    Gate& gate = gates_[pin.gate];
    gate.inputs[pin.input] = level;
    const auto [left, right] = gate.inputs;
    if (gate.kind == Operation::both) drive(pin.gate, left && right);
    if (gate.kind == Operation::either) drive(pin.gate, left || right);
    if (gate.kind == Operation::one) drive(pin.gate, left != right);
  }

  std::vector<Gate> gates_;
  std::vector<Change> step_;
  std::vector<Change> next_;
  long changes_ = 0;
};

}  // namespace

// The latches are the first gates.
int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const int bits = std::atoi(argv[1]);
  const int adders = std::atoi(argv[2]);
  const long ticks = std::atol(argv[3]);
  Circuit circuit;
  std::vector<int> sum(bits);
  for (int& latch : sum) latch = circuit.add(Operation::latch);
  for (int adder = 0; adder < adders; ++adder) {
    for (int bit = 0, carry = adder % bits; bit < bits; ++bit) {
      const int left = sum[bit];
      const int right = (7 * bit + 3 * adder + 1) % bits;
      const int half = circuit.add(Operation::one, left, right);
      sum[bit] = circuit.add(Operation::one, half, carry);
      const int both = circuit.add(Operation::both, left, right);
      carry = circuit.add(Operation::either, both, circuit.add(Operation::both, half, carry));
    }
  }
  for (int bit = 0; bit < bits; ++bit) circuit.wire(sum[(bit + 1) % bits], bit, 0);
  for (long tick = 0; tick < ticks; ++tick) {
    for (int bit = 0; bit < bits; ++bit) {
      if ((tick + bit) % 3 != 0) circuit.tick(bit);
    }
    circuit.settle();
  }
  circuit.report();
}

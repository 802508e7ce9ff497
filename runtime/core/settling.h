// Where the rounds of settle() lie among the steps of one time.
//
// Round 0, in which nothing has settled, has the lower half of the steps. A round must begin after the last step that
// the one before could take, so the upper half cannot hold many long ones. It has eight equal tiers, and each has eight
// times as many rounds as the tier before, an eighth as long.
#pragma once

namespace sim {

// The highest that --max-steps can go. A model that never settles has no rounds, and so has all the steps.
constexpr unsigned most_steps(bool settles) { return settles ? 1'000'000'000 : 2'000'000'000; }

class Round {
 public:
  // The round that a step is in.
  explicit constexpr Round(unsigned step) {
    if (step < upper_half) return;
    const unsigned tier = (step - upper_half) / tier_length;
    const unsigned rounds_in_tier = 1U << (3 * tier);
    length_ = tier_length / rounds_in_tier;
    first_step_ = step - step % length_;
    number_ = 1 + (rounds_in_tier - 1) / 7 + step % tier_length / length_;
  }

  constexpr unsigned number() const { return number_; }
  constexpr unsigned first_step() const { return first_step_; }
  constexpr unsigned length() const { return length_; }
  constexpr Round next() const { return Round(first_step_ + length_); }

  // The very last steps stay free, for the keys that bound all events of a time.
  constexpr bool is_last() const { return first_step_ + 2 * length_ == 2 * upper_half && number_ != 0; }

 private:
  static constexpr unsigned upper_half = 1U << 30;
  static constexpr unsigned tier_length = upper_half / 8;

  unsigned number_ = 0;
  unsigned first_step_ = 0;
  unsigned length_ = upper_half;
};

}  // namespace sim

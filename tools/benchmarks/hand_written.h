// What the yardstick and the peers' drivers share: the random numbers and the command line.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string_view>

struct Random {
  std::uint64_t state;
  double uniform() {
    state += 0x9e3779b97f4a7c15;
    std::uint64_t z = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return static_cast<double>((z ^ (z >> 31)) >> 11) * 0x1p-53;
  }
  double exponential(double mean) { return -mean * std::log(1 - uniform()); }
};

template <class Phold, class Mm1>
int run_chosen_model(int argc, char** argv, Phold phold, Mm1 mm1) {
  const std::string_view model = argc > 1 ? argv[1] : "";
  if (model == "phold" && argc == 7) {
    phold(std::atoi(argv[2]), std::atoi(argv[3]), std::atof(argv[4]), std::atof(argv[5]), std::atof(argv[6]));
  } else if (model == "mm1" && argc == 3) {
    mm1(std::atol(argv[2]));
  } else {
    std::fprintf(stderr, "usage: %s phold NODES POPULATION REMOTE LEAST DURATION | mm1 CUSTOMERS\n", argv[0]);
    return 2;
  }
  return 0;
}

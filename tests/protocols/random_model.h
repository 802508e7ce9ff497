// Valid models made at random, for properties that must hold of every model.
#pragma once

#include <string>

namespace test {

// The same seed gives the same model. Every one ends, and prints a digest of all that its entities saw.
std::string random_model(unsigned seed);

}  // namespace test

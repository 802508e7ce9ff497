// Generates valid models that lean on what an optimistic protocol must save and may skip: containers and large arrays,
// changed directly and through references; guards and rankers; probes, ctype and warp.
#pragma once

#include <string>

namespace test {

std::string stateful_model(unsigned seed);

}  // namespace test

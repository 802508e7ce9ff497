// From the resumable form to one C++ file.
#pragma once

#include <string>

#include "compiler/analysis/facts.h"
#include "compiler/analysis/topology.h"

namespace simc {

std::string generate_cpp(const Program& program, const Topology& topology, const Facts& facts);

}  // namespace simc

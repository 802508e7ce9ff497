// From the resumable form to one C++ file.
#pragma once

#include <string>

#include "compiler/semantics/program.h"

namespace simc {

std::string generate_cpp(const Program& program);

}  // namespace simc

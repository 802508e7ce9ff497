// Which structs the generated code needs.
#pragma once

#include <set>
#include <vector>

#include "compiler/semantics/program.h"

namespace simc {

// The program's records, without those of the library's structs that neither its state nor these functions hold.
std::vector<Record*> records_in_use(const Program& program, const std::set<const Function*>& functions);

// Those of the library's private structs that the functions never name. They are left out.
std::set<const Field*> needless_fields(const Program& program, const std::set<const Function*>& functions);

}  // namespace simc

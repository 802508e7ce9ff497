// Which file of the standard library to include for a name.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace simc {

// "add '#include <sim/stats.sim>'", or nothing if no file of the library declares the name.
std::string include_advice(const std::filesystem::path& library_folder, std::string_view name);

}  // namespace simc

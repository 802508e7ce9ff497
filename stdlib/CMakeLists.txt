# The standard library is source: '#include <sim/...>' finds it beside the simc that reads it.
file(GLOB library_files CONFIGURE_DEPENDS sim/*.sim)
simc_ship(simc_stdlib share/simc/sim ${library_files})
file(GLOB part_files CONFIGURE_DEPENDS sim/parts/*.sim)
simc_ship(simc_stdlib_parts share/simc/sim/parts ${part_files})
add_dependencies(simc_stdlib simc_stdlib_parts)

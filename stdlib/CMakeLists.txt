# The standard library is source: '#include <sim/...>' finds it beside the simc that reads it.
file(GLOB library_files CONFIGURE_DEPENDS sim/*.sim)
simc_ship(simc_stdlib share/simc/sim ${library_files})

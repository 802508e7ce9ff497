# What is installed, and the Debian package of it. simc_ship() installs the headers and the standard library.
include(CMakePackageConfigHelpers)

install(TARGETS simc simc_runtime RUNTIME DESTINATION bin ARCHIVE DESTINATION lib/simc)

# A runtime that was built with a sanitizer links only to models that are.
string(REGEX MATCHALL "-f(no-)?sanitize[^ ]*|--coverage" instrumentation "${CMAKE_CXX_FLAGS}")
configure_package_config_file(../cmake/simcConfig.cmake.in simcConfig.cmake INSTALL_DESTINATION lib/cmake/simc)
write_basic_package_version_file(simcConfigVersion.cmake COMPATIBILITY SameMinorVersion)
set(made "${CMAKE_CURRENT_BINARY_DIR}")
install(FILES "${made}/simcConfig.cmake" "${made}/simcConfigVersion.cmake" ../cmake/SimcAddModel.cmake
  DESTINATION lib/cmake/simc)

# The man page and the completions are made from --help. Only a built model knows the run options.
simc_add_model(simc_empty_model empty.sim)
add_custom_command(OUTPUT simc.1 simc.bash simc.zsh
  COMMAND "${CMAKE_COMMAND}" "-Dsimc=$<TARGET_FILE:simc>" "-Dmodel=$<TARGET_FILE:simc_empty_model>"
    "-Dversion=${PROJECT_VERSION}" -P "${CMAKE_CURRENT_SOURCE_DIR}/from_help.cmake"
  DEPENDS simc simc_empty_model from_help.cmake simc.1.in simc.bash.in simc.zsh.in
  VERBATIM)
add_custom_target(simc_manual ALL DEPENDS simc.1 simc.bash simc.zsh)
install(FILES "${made}/simc.1" DESTINATION share/man/man1)
install(FILES "${made}/simc.bash" DESTINATION share/bash-completion/completions RENAME simc)
# Under /usr, Debian's zsh looks only in the second.
foreach(folder site-functions vendor-completions)
  install(FILES "${made}/simc.zsh" DESTINATION share/zsh/${folder} RENAME _simc)
endforeach()

# It finds the compiler from there.
install(DIRECTORY ../python/simc DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)

install(DIRECTORY ../editors DESTINATION share/simc)
install(DIRECTORY ../docs ../samples DESTINATION share/doc/simc)
install(FILES ../README.md ../LICENSE DESTINATION share/doc/simc)
install(FILES ../LICENSE DESTINATION share/doc/simc RENAME copyright)

set(CPACK_GENERATOR DEB)
set(CPACK_OUTPUT_CONFIG_FILE "${PROJECT_BINARY_DIR}/CPackConfig.cmake")
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
# Debian asks for a mail address, and the project has none.
set(CPACK_PACKAGE_CONTACT "The simc project <no-mail@simc.invalid>" CACHE STRING "The maintainer of the Debian package")
set(CPACK_PRE_BUILD_SCRIPTS "${CMAKE_CURRENT_SOURCE_DIR}/debian_policy.cmake")
set(CPACK_PACKAGE_DESCRIPTION "simc compiles a simulation, written in a C-like language after Maisie, to a
program that runs it sequentially, conservatively or optimistically, on
threads or over MPI, and prints the same bytes every way.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds what simc itself needs. The rest is for building a model, with a compiler whose standard library
# is no older than the runtime's.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
string(REGEX MATCH "^[0-9]+" compiler_version "${CMAKE_CXX_COMPILER_VERSION}")
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(compiler_package "g++ (>= 4:${compiler_version})")
else()
  set(compiler_package "clang (>= 1:${compiler_version})")
endif()
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${compiler_package}, libtbb-dev (>= ${TBB_VERSION}), libmetis-dev, python3:any (>= 3.10)")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-pandas)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, gdb, graphviz, jupyter-notebook, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${CMAKE_CURRENT_SOURCE_DIR}/postinst" "${CMAKE_CURRENT_SOURCE_DIR}/prerm")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
# A model loads MPI only under a launcher.
if(MPI_CXX_FOUND AND MPI_CXX_LIBRARIES MATCHES "openmpi")
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", openmpi-bin")
elseif(MPI_CXX_FOUND AND MPI_CXX_LIBRARIES MATCHES "mpich")
  string(APPEND CPACK_DEBIAN_PACKAGE_RECOMMENDS ", mpich")
endif()
include(CPack)

# Run by CPack on the installed tree, before it is packed: what Debian asks of a package and not of an installation.
if(NOT CPACK_GENERATOR STREQUAL DEB)
  return()
endif()
set(root "${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX}")

string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE "${root}/share/doc/simc/changelog" "simc (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium

  * Built from the source of simc ${CPACK_PACKAGE_VERSION}, whose commits describe the changes.

 -- ${CPACK_PACKAGE_CONTACT}  ${date}
")
execute_process(COMMAND gzip -9n share/doc/simc/changelog share/man/man1/simc.1
  WORKING_DIRECTORY "${root}" COMMAND_ERROR_IS_FATAL ANY)

# Whatever the umask of the one who packs it.
execute_process(COMMAND chmod -R u=rwX,go=rX "${CPACK_TEMPORARY_DIRECTORY}" COMMAND_ERROR_IS_FATAL ANY)

# The Debian package.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The nestflow project" CACHE STRING "The package's maintainer")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "The nestflow program analyses, checks, runs and optimizes Nest programs, and\n"
  "analyses and checks C. The package also holds the C++ library, with its\n"
  "headers and its CMake package.")
string(CONCAT CPACK_DEBIAN_PACKAGE_DESCRIPTION ${CPACK_DEBIAN_PACKAGE_DESCRIPTION})

# dpkg-shlibdeps finds the shared libraries. These are what it cannot see: the static libraries' needs, and
# the headers, such as stddef.h, that Clang reads at run time.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libboost-container-dev (>= 1.74), libantlr4-runtime-dev, libfmt-dev, libutf8proc-dev, uuid-dev")
if(NESTFLOW_C)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", libclang-common-19-dev")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libc6-dev")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, cmake, graphviz")
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)

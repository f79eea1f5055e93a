# `cmake --install`, and the package for find_package(nestflow).
option(NESTFLOW_INSTALL "Add nestflow's install rules" ${PROJECT_IS_TOP_LEVEL})
if(NOT NESTFLOW_INSTALL)
  return()
endif()

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/nestflow)

# Builds what is installed and nothing else.
add_custom_target(nestflow_installed)

function(nestflow_install component target)
  if(TARGET ${target})
    add_dependencies(nestflow_installed ${target})
    install(TARGETS ${target} EXPORT nestflow-${component} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/nestflow)
    install(EXPORT nestflow-${component} NAMESPACE nestflow:: DESTINATION ${package_folder})
  endif()
endfunction()

foreach(library core concurrent nest driver check optimize report c)
  nestflow_install(${library} nestflow_${library})
endforeach()
nestflow_install(program nestflow)
install(DIRECTORY include/nestflow TYPE INCLUDE)

file(RELATIVE_PATH headers_from_libraries ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/nestflow.pc.in nestflow.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/nestflow.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

configure_package_config_file(cmake/nestflowConfig.cmake.in nestflowConfig.cmake
  INSTALL_DESTINATION ${package_folder})
# The program serves a project for any processor, so the libraries' word size is checked in the package itself.
write_basic_package_version_file(nestflowConfigVersion.cmake COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES ${PROJECT_BINARY_DIR}/nestflowConfig.cmake ${PROJECT_BINARY_DIR}/nestflowConfigVersion.cmake
  DESTINATION ${package_folder})

if(TARGET nestflow)
  add_dependencies(nestflow_installed nestflow_manual)
  set(manual ${PROJECT_BINARY_DIR}/manual)
  set(data ${CMAKE_INSTALL_DATADIR})
  install(FILES ${manual}/nestflow.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${manual}/nestflow.bash DESTINATION ${data}/bash-completion/completions RENAME nestflow)
  install(FILES ${manual}/nestflow.zsh DESTINATION ${data}/zsh/vendor-completions RENAME _nestflow)
  install(DIRECTORY corpus schemas DESTINATION ${data}/nestflow)
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs TYPE DOC)
  if(PROJECT_IS_TOP_LEVEL)
    include(cmake/package.cmake)
  endif()
endif()

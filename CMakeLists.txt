# Builds libnest with Cargo, for add_subdirectory and FetchContent, and installs it for find_package and pkg-config.
# Targets: nest::nest (shared if BUILD_SHARED_LIBS is on, otherwise static), nest::static and nest::shared.
cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml version_line REGEX "^version = \"" LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(nest VERSION ${version} DESCRIPTION "Irregular 2D nesting without a heap, in bounded steps" LANGUAGES C)
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

if(NOT UNIX OR APPLE OR (CMAKE_CROSSCOMPILING AND NOT NEST_RUST_TARGET))
  message(FATAL_ERROR "This build makes ELF libraries, and needs NEST_RUST_TARGET to cross-compile; see docs/c-api.md")
endif()

find_program(NEST_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" REQUIRED)
set(NEST_FEATURES "arcs,free-rotation,edits,sheets,refine,papers" CACHE STRING "The Cargo features to build, separated by commas")
set(NEST_RUST_TARGET "" CACHE STRING "The Rust target, if it is not the host")
set(NEST_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
option(NEST_INSTALL "Add libnest to the install step" ${PROJECT_IS_TOP_LEVEL})

# The ABI only ever grows, so this number does not follow the version.
set(NEST_SONAME libnest.so.0)
set(NEST_LIBRARY_DIR "${PROJECT_BINARY_DIR}/lib")
set(NEST_INCLUDE_DIR "${PROJECT_SOURCE_DIR}/include")

set(built "${NEST_CARGO_TARGET_DIR}/${NEST_RUST_TARGET}/release")
if(NEST_RUST_TARGET)
  set(target_flags --target ${NEST_RUST_TARGET} --config "target.${NEST_RUST_TARGET}.linker='${CMAKE_C_COMPILER}'")
endif()
# Always optimised: the solver is too slow to use otherwise.
add_custom_target(nest_libraries ALL
  COMMAND "${NEST_CARGO}" rustc --release --locked -p nest --lib --crate-type staticlib,cdylib ${target_flags}
          --no-default-features --features std,ffi,${NEST_FEATURES} --target-dir "${NEST_CARGO_TARGET_DIR}"
          -- -C link-arg=-Wl,-soname,${NEST_SONAME}
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${NEST_LIBRARY_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}/libnest.a" "${NEST_LIBRARY_DIR}/libnest.a"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}/libnest.so" "${NEST_LIBRARY_DIR}/${NEST_SONAME}"
  BYPRODUCTS "${NEST_LIBRARY_DIR}/libnest.a" "${NEST_LIBRARY_DIR}/${NEST_SONAME}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  VERBATIM)

set(NEST_SCOPE GLOBAL)
include(cmake/nest-targets.cmake)
add_dependencies(nest::static nest_libraries)
add_dependencies(nest::shared nest_libraries)

if(NEST_INSTALL)
  set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/nest")
  configure_package_config_file(cmake/nest-config.cmake.in nest-config.cmake
    INSTALL_DESTINATION "${package_dir}" PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
  write_basic_package_version_file(nest-config-version.cmake COMPATIBILITY AnyNewerVersion)
  # Relative, so that the installed tree can be moved.
  file(RELATIVE_PATH NEST_INCLUDE_FROM_LIBRARY "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  configure_file(cmake/nest.pc.in nest.pc @ONLY)
  file(CREATE_LINK ${NEST_SONAME} "${PROJECT_BINARY_DIR}/libnest.so" SYMBOLIC)

  install(FILES include/nest.h include/nest.hpp TYPE INCLUDE)
  install(FILES "${NEST_LIBRARY_DIR}/libnest.a" "${PROJECT_BINARY_DIR}/libnest.so" TYPE LIB)
  install(PROGRAMS "${NEST_LIBRARY_DIR}/${NEST_SONAME}" TYPE LIB)
  install(FILES "${PROJECT_BINARY_DIR}/nest.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
  install(FILES cmake/nest-targets.cmake "${PROJECT_BINARY_DIR}/nest-config.cmake"
                "${PROJECT_BINARY_DIR}/nest-config-version.cmake" DESTINATION "${package_dir}")
endif()

# The targets of both the build tree and the installed package. The includer sets the NEST_* variables.
add_library(nest::static STATIC IMPORTED ${NEST_SCOPE})
set_target_properties(nest::static PROPERTIES
  IMPORTED_LOCATION "${NEST_LIBRARY_DIR}/libnest.a"
  INTERFACE_INCLUDE_DIRECTORIES "${NEST_INCLUDE_DIR}"
  INTERFACE_LINK_LIBRARIES "pthread;${CMAKE_DL_LIBS};m")

add_library(nest::shared SHARED IMPORTED ${NEST_SCOPE})
set_target_properties(nest::shared PROPERTIES
  IMPORTED_LOCATION "${NEST_LIBRARY_DIR}/${NEST_SONAME}"
  IMPORTED_SONAME "${NEST_SONAME}"
  INTERFACE_INCLUDE_DIRECTORIES "${NEST_INCLUDE_DIR}")

add_library(nest::nest INTERFACE IMPORTED ${NEST_SCOPE})
if(BUILD_SHARED_LIBS)
  target_link_libraries(nest::nest INTERFACE nest::shared)
else()
  target_link_libraries(nest::nest INTERFACE nest::static)
endif()

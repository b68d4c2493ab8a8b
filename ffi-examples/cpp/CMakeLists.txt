# A project that uses libnest: an installed one, or with -DNEST_GIT_URL=... one fetched and built here.
cmake_minimum_required(VERSION 3.21)
project(nest_example LANGUAGES CXX)

set(NEST_GIT_TAG main CACHE STRING "The branch, tag or commit to fetch")
if(NEST_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(nest GIT_REPOSITORY "${NEST_GIT_URL}" GIT_TAG "${NEST_GIT_TAG}")
  FetchContent_MakeAvailable(nest) # This calls add_subdirectory.
else()
  find_package(nest 0.1 REQUIRED)
endif()

add_executable(sheets sheets.cpp)
target_compile_features(sheets PRIVATE cxx_std_17)
target_link_libraries(sheets PRIVATE nest::nest)

cmake_minimum_required(VERSION 3.21)
project(Tessera VERSION 0.1.0 LANGUAGES C CXX)

option(TESSERA_BUILD_TESTS "Build the tests, examples and benchmark"
       ${Tessera_IS_TOP_LEVEL})
option(TESSERA_WARNINGS_AS_ERRORS "Stop at compiler warnings" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(source/cmake/dependencies.cmake)
add_subdirectory(source)

if(TESSERA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(examples/nonmatching_blocks)
  add_subdirectory(tests)
endif()

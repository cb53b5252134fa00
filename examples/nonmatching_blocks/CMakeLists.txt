cmake_minimum_required(VERSION 3.21)
project(nonmatching_blocks LANGUAGES C CXX)

if(NOT TARGET Tessera::tessera)
  find_package(Tessera REQUIRED)
endif()

add_executable(nonmatching_blocks nonmatching_blocks.cc)
target_link_libraries(nonmatching_blocks Tessera::tessera)

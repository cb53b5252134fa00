cmake_minimum_required(VERSION 3.21)
project(interior_penalty LANGUAGES C CXX)

if(NOT TARGET Tessera::tessera)
  find_package(Tessera REQUIRED)
endif()

add_executable(interior_penalty interior_penalty.cc)
target_link_libraries(interior_penalty Tessera::tessera)

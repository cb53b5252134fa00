cmake_minimum_required(VERSION 3.21)
project(adaptive LANGUAGES C CXX)

if(NOT TARGET Tessera::tessera)
  find_package(Tessera REQUIRED)
endif()

add_executable(adaptive adaptive.cc)
target_link_libraries(adaptive Tessera::tessera)

cmake_minimum_required(VERSION 3.21)
project(poisson LANGUAGES C CXX)

if(NOT TARGET Tessera::tessera)
  find_package(Tessera REQUIRED)
endif()

add_executable(poisson poisson.cc)
target_link_libraries(poisson Tessera::tessera)

cmake_minimum_required(VERSION 3.21)
project(elasticity LANGUAGES C CXX)

if(NOT TARGET Tessera::tessera)
  find_package(Tessera REQUIRED)
endif()

add_executable(elasticity elasticity.cc)
target_link_libraries(elasticity Tessera::tessera)

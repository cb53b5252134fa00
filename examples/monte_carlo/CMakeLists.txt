cmake_minimum_required(VERSION 3.21)
project(monte_carlo LANGUAGES C CXX)

if(NOT TARGET Tessera::tessera)
  find_package(Tessera REQUIRED)
endif()

add_executable(monte_carlo monte_carlo.cc)
target_link_libraries(monte_carlo Tessera::tessera)

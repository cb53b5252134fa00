# Fails if the GoogleTest PROGRAM has a suite that is not among the SUITES, since
# ctest would never run it.
cmake_minimum_required(VERSION 3.21)
execute_process(COMMAND ${PROGRAM} --gtest_list_tests OUTPUT_VARIABLE listing)
string(REGEX MATCHALL "[A-Za-z0-9_]+\\.\n" found "${listing}")
if(NOT found)
  message(FATAL_ERROR "${PROGRAM} lists no tests.")
endif()

list(TRANSFORM found REPLACE "\\.\n" "")
list(REMOVE_ITEM found ${SUITES})
if(found)
  message(FATAL_ERROR "Call tessera_add_suite() in tests/CMakeLists.txt for: ${found}")
endif()

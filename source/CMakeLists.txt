file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS
     base/*.cc algebra/*.cc substructuring/*.cc model/*.cc
     discretization/*.cc methods/*.cc)

foreach(flavor ${TESSERA_FLAVORS})
  set(library tessera_${flavor})
  add_library(${library} SHARED ${library_sources})
  tessera_setup_target(${library} ${flavor})
  tessera_unite_folders(${library})
  target_include_directories(
    ${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_include_directories(${library} SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR}
                                                       ${FFTW_INCLUDE_DIR} ${MUMPS_INCLUDE_DIR})
  target_compile_options(${library} PRIVATE -fno-semantic-interposition)
  # deal.II's macro uses the plain signature, and CMake forbids mixing the two.
  # That passes all on to users, who need none of it from here.
  target_link_libraries(${library} ${CHOLMOD_LIBRARY} ${CAMD_LIBRARY} LAPACK::LAPACK
                        ${FFTW_LIBRARY} ${MUMPS_LIBRARY} PNG::PNG ZLIB::ZLIB ${CMAKE_DL_LIBS})
  string(REPLACE "_release" "" name ${library})
  string(REPLACE "_debug" ".g" name ${name})
  set_target_properties(
    ${library} PROPERTIES OUTPUT_NAME ${name} INTERFACE_LINK_LIBRARIES ""
                          INTERFACE_COMPILE_OPTIONS "" INTERFACE_COMPILE_DEFINITIONS ""
                          VERSION ${PROJECT_VERSION} INSTALL_RPATH_USE_LINK_PATH ON)
endforeach()

add_library(tessera INTERFACE)
add_library(Tessera::tessera ALIAS tessera)
tessera_choose_flavor(tessera tessera_)

if(NOT TESSERA_BUILD_PROGRAM AND NOT TESSERA_BUILD_TESTS)
  return()
endif()
find_package(nlohmann_json 3.9 REQUIRED)

# The program without its main(), for the benchmark to share.
file(GLOB application_sources CONFIGURE_DEPENDS application/*.cc)
list(FILTER application_sources EXCLUDE REGEX "/main\\.cc$")
add_library(tessera_application STATIC ${application_sources})
tessera_setup_target(tessera_application)
tessera_unite_folders(tessera_application)
target_include_directories(tessera_application PUBLIC .)
target_link_libraries(tessera_application tessera nlohmann_json::nlohmann_json PNG::PNG)

add_executable(tessera_program application/main.cc)
tessera_setup_target(tessera_program)
set_target_properties(tessera_program PROPERTIES OUTPUT_NAME tessera
                                                 INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_definitions(tessera_program
                           PRIVATE TESSERA_VERSION="${PROJECT_VERSION}")
target_link_libraries(tessera_program tessera_application)

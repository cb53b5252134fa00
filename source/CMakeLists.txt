file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS
     base/*.cc algebra/*.cc substructuring/*.cc model/*.cc
     discretization/*.cc methods/*.cc)
add_library(tessera ${library_sources})
add_library(Tessera::tessera ALIAS tessera)
tessera_setup_target(tessera)
target_include_directories(tessera PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_include_directories(tessera SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR}
                                                  ${FFTW_INCLUDE_DIR})
# deal.II's macro uses the plain signature, and CMake forbids mixing the two.
target_link_libraries(tessera ${CHOLMOD_LIBRARY} ${CAMD_LIBRARY} LAPACK::LAPACK
                      ${FFTW_LIBRARY} ZLIB::ZLIB ${CMAKE_DL_LIBS})

# The program without its main(), for the benchmark to share.
file(GLOB application_sources CONFIGURE_DEPENDS application/*.cc)
list(FILTER application_sources EXCLUDE REGEX "/main\\.cc$")
add_library(tessera_application STATIC ${application_sources})
tessera_setup_target(tessera_application)
target_include_directories(tessera_application PUBLIC .)
target_link_libraries(tessera_application tessera nlohmann_json::nlohmann_json)

add_executable(tessera_program application/main.cc)
tessera_setup_target(tessera_program)
set_target_properties(tessera_program PROPERTIES OUTPUT_NAME tessera)
target_compile_definitions(tessera_program
                           PRIVATE TESSERA_VERSION="${PROJECT_VERSION}")
target_link_libraries(tessera_program tessera_application)

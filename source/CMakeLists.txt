file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS
     base/*.cc algebra/*.cc substructuring/*.cc discretization/*.cc methods/*.cc)

foreach(flavor ${TESSERA_FLAVORS})
  set(library tessera_${flavor})
  add_library(${library} SHARED ${library_sources})
  tessera_setup_target(${library} ${flavor})
  tessera_unite(${library} "base|algebra" substructuring "methods/(amg|schwarz|neumann_neumann)"
                methods "discretization/(composite|interior_penalty)" discretization)
  target_include_directories(
    ${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE .)
  target_compile_options(${library} PRIVATE $<$<NOT:$<PLATFORM_ID:Darwin>>:-fno-semantic-interposition>
                         # deal.II asks for -O2, at which GCC vectorizes hardly any loop.
                         -ftree-vectorize)
  # deal.II's macro uses the plain signature, and CMake forbids mixing the two.
  # That signature would pass everything on to users, who need none of it.
  target_link_libraries(${library} tessera_CHOLMOD ${CMAKE_DL_LIBS})
  if(TESSERA_HAS_MUMPS)
    target_link_libraries(${library} tessera_MUMPS)
  endif()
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

if(TESSERA_BUILD_PROGRAM OR TESSERA_BUILD_TESTS)
  add_subdirectory(program)
endif()

# How our libraries and programs are declared.

# tdbem_add_library(<name> COMPONENT <component> SOURCES <file>... [USES <our library>...]
#                   [LINKS <another's library>...])
#
# Compiles the sources once, as <name>_objects: set further compile options there, and link tests of
# the internals to it. From these objects come the shared <name> and <name>_static, which users know
# as tdbem::<component> and tdbem::<component>_static. C++ sources see src/ and include/.
function(tdbem_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" COMPONENT "SOURCES;USES;LINKS")
  add_library(${name}_objects OBJECT ${arg_SOURCES})
  target_include_directories(${name}_objects PUBLIC ${tdbem_SOURCE_DIR}/src
                                                    ${tdbem_SOURCE_DIR}/include)
  target_link_libraries(${name}_objects PUBLIC ${arg_USES} ${arg_LINKS})

  set(version_script ${tdbem_SOURCE_DIR}/cmake/symbols.map)
  add_library(${name} SHARED)
  target_link_libraries(${name} PUBLIC ${arg_USES} PRIVATE ${name}_objects)
  target_link_options(${name} PRIVATE LINKER:--version-script=${version_script} LINKER:--as-needed)
  set_target_properties(${name} PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} EXPORT_NAME ${arg_COMPONENT}
    LINK_DEPENDS ${version_script} INSTALL_RPATH $ORIGIN)

  add_library(${name}_static STATIC $<TARGET_OBJECTS:${name}_objects>)
  list(TRANSFORM arg_USES APPEND _static)
  target_link_libraries(${name}_static PUBLIC ${arg_USES} PRIVATE ${arg_LINKS})
  set_target_properties(${name}_static PROPERTIES
    OUTPUT_NAME ${name} EXPORT_NAME ${arg_COMPONENT}_static)

  foreach(suffix "" _static)
    add_library(tdbem::${arg_COMPONENT}${suffix} ALIAS ${name}${suffix})
    target_include_directories(${name}${suffix} INTERFACE
      $<BUILD_INTERFACE:${tdbem_SOURCE_DIR}/include>
      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    install(TARGETS ${name}${suffix} EXPORT tdbem-${arg_COMPONENT})
  endforeach()
endfunction()

# Installs a program so that it finds our libraries wherever the prefix is moved.
function(tdbem_install_program target)
  file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(${target} PROPERTIES INSTALL_RPATH $ORIGIN/${libraries})
  install(TARGETS ${target})
endfunction()

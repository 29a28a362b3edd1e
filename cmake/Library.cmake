# How our libraries and programs are declared.

set(TDBEM_INSTALL_CMAKEDIR ${CMAKE_INSTALL_LIBDIR}/cmake/tdbem)
set(TDBEM_INSTALL_MODULEDIR ${CMAKE_INSTALL_INCLUDEDIR}/tdbem/fortran)

# Expands imported targets into their files. An installed static library names these, so that its
# users need not find our dependencies, nor enable the languages that finding them takes.
function(tdbem_library_files result)
  set(files "")
  foreach(item ${ARGN})
    string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" item "${item}")
    if(NOT TARGET ${item})
      list(APPEND files ${item})
      continue()
    endif()
    get_target_property(type ${item} TYPE)
    if(NOT type STREQUAL INTERFACE_LIBRARY)
      get_target_property(location ${item} LOCATION)
      list(APPEND files ${location})
    endif()
    get_property(needs TARGET ${item} PROPERTY INTERFACE_LINK_LIBRARIES)
    tdbem_library_files(needs ${needs})
    list(APPEND files ${needs})
  endforeach()
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# Modules belong to one compiler, so their sources are installed beside them.
function(tdbem_install_modules name)
  set(modules ${tdbem_BINARY_DIR}/modules)
  file(MAKE_DIRECTORY ${modules})
  set_target_properties(${name}_objects PROPERTIES Fortran_MODULE_DIRECTORY ${modules})
  foreach(target ${name} ${name}_static)
    target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${modules}>
                                                   $<INSTALL_INTERFACE:${TDBEM_INSTALL_MODULEDIR}>)
  endforeach()
  install(DIRECTORY ${modules}/ DESTINATION ${TDBEM_INSTALL_MODULEDIR} FILES_MATCHING PATTERN *.mod)
  install(FILES ${ARGN} DESTINATION ${TDBEM_INSTALL_MODULEDIR})
endfunction()

# abidiff reads the functions' types from debug information. A release has it for the files that
# define the interface alone, and without the builder's paths.
function(tdbem_describe_interface target)
  if(CMAKE_UNITY_BUILD AND NOT CMAKE_BUILD_TYPE STREQUAL Release)
    return()
  endif()
  set(described "")
  set(includes "")
  foreach(source ${ARGN})
    file(STRINGS ${source} found LIMIT_COUNT 1 REGEX "^(tdbem_status |const char\\* |TDBEM_F77.)tdbem_")
    if(found AND CMAKE_UNITY_BUILD)
      # CMake would not merge files that have options of their own.
      get_filename_component(path ${source} ABSOLUTE)
      string(APPEND includes "#include \"${path}\"\n")
      set_property(SOURCE ${source} PROPERTY HEADER_FILE_ONLY ON)
    elseif(found OR source MATCHES "\\.[fF]90$")
      list(APPEND described ${source})
    endif()
  endforeach()
  if(includes)
    file(CONFIGURE OUTPUT ${target}_interface.cpp CONTENT "${includes}")
    list(APPEND described ${CMAKE_CURRENT_BINARY_DIR}/${target}_interface.cpp)
    target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${target}_interface.cpp)
  endif()
  set(flags -g -fdebug-prefix-map=${tdbem_SOURCE_DIR}=. -fdebug-prefix-map=${tdbem_BINARY_DIR}=.)
  set_property(SOURCE ${described} APPEND PROPERTY COMPILE_OPTIONS "$<$<CONFIG:Release>:${flags}>")
  set_property(SOURCE ${described} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
endfunction()

# Reading these takes most of the time of a short source. One with options of its own must skip them.
function(tdbem_precompile_standard_headers target)
  foreach(header algorithm array charconv chrono cmath complex functional map memory numeric
                 optional set span stdexcept string variant vector)
    target_precompile_headers(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:<${header}$<ANGLE-R>>)
  endforeach()
endfunction()

# With CMAKE_UNITY_BUILD, a library's sources are compiled as one, which spares reading the standard
# headers for each. A vector kernel includes itself once for each target, so it stays alone.
function(tdbem_keep_kernels_apart)
  foreach(source ${ARGN})
    file(STRINGS ${source} kernel LIMIT_COUNT 1 REGEX "hwy/foreach_target.h")
    if(kernel)
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
endfunction()

# tdbem_add_library(<name> COMPONENT <component> SOURCES <file>... [USES <our library>...]
#                   [LINKS <another's library>...] [EMBEDS <archive>...])
#
# Compiles the sources once, as <name>_objects: set further compile options there, and link tests of
# the internals to it. From these objects come the shared <name> and <name>_static, which users know
# as tdbem::<component> and tdbem::<component>_static. C++ sources see src/ and include/. For the
# component `fortran`, users see the modules, which are installed with the sources. The shared
# library takes what it can from EMBEDS, before it turns to LINKS.
function(tdbem_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" COMPONENT "SOURCES;USES;LINKS;EMBEDS")
  add_library(${name}_objects OBJECT ${arg_SOURCES})
  target_include_directories(${name}_objects PUBLIC ${tdbem_SOURCE_DIR}/src
                                                    ${tdbem_SOURCE_DIR}/include)
  target_link_libraries(${name}_objects PUBLIC ${arg_USES} ${arg_LINKS})
  tdbem_describe_interface(${name}_objects ${arg_SOURCES})
  tdbem_keep_kernels_apart(${arg_SOURCES})
  if(arg_COMPONENT MATCHES "^(core|io)$" AND NOT CMAKE_UNITY_BUILD)
    tdbem_precompile_standard_headers(${name}_objects)
  endif()

  # With nodelete, a host's dlclose cannot unmap the code in which OpenMP's idle threads wait.
  set(version_script ${tdbem_SOURCE_DIR}/cmake/symbols.map)
  add_library(${name} SHARED)
  target_link_libraries(${name} PUBLIC ${arg_USES} PRIVATE ${arg_EMBEDS} ${name}_objects)
  target_link_options(${name} PRIVATE LINKER:--version-script=${version_script} LINKER:--as-needed
                                      LINKER:-z,nodelete)
  set_target_properties(${name} PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} EXPORT_NAME ${arg_COMPONENT}
    LINK_DEPENDS ${version_script} INSTALL_RPATH $ORIGIN)

  if(arg_COMPONENT MATCHES ^fortran)
    set(runtime ${CMAKE_Fortran_IMPLICIT_LINK_LIBRARIES})
  else()
    set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
  endif()
  list(REMOVE_ITEM runtime c gcc gcc_s)
  tdbem_library_files(files ${arg_LINKS} ${runtime})
  list(TRANSFORM arg_USES APPEND _static)
  add_library(${name}_static STATIC $<TARGET_OBJECTS:${name}_objects>)
  target_link_libraries(${name}_static INTERFACE ${arg_USES} ${files})
  set_target_properties(${name}_static PROPERTIES
    OUTPUT_NAME ${name} EXPORT_NAME ${arg_COMPONENT}_static TDBEM_NEEDS "${files}")

  foreach(suffix "" _static)
    add_library(tdbem::${arg_COMPONENT}${suffix} ALIAS ${name}${suffix})
    target_include_directories(${name}${suffix} INTERFACE
      $<BUILD_INTERFACE:${tdbem_SOURCE_DIR}/include>
      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    install(TARGETS ${name}${suffix} EXPORT tdbem-${arg_COMPONENT})
  endforeach()
  install(EXPORT tdbem-${arg_COMPONENT} NAMESPACE tdbem:: DESTINATION ${TDBEM_INSTALL_CMAKEDIR})
  if(arg_COMPONENT MATCHES ^fortran)
    tdbem_install_modules(${name} ${arg_SOURCES})
  endif()
endfunction()

# Installs a program so that it finds our libraries wherever the prefix is moved.
function(tdbem_install_program target)
  file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(${target} PROPERTIES INSTALL_RPATH $ORIGIN/${libraries})
  install(TARGETS ${target})
endfunction()

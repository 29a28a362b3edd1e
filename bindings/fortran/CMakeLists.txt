# The modules are Fortran 2018. The FORTRAN 77 subroutines are C++, so they serve any compiler.
set(modules tdbem_types tdbem_c_signatures tdbem_interop tdbem_callbacks tdbem_contexts
            tdbem_meshes tdbem_problems tdbem_operators tdbem_sources tdbem_solvers tdbem_fields
            tdbem_decompositions tdbem_responses tdbem_materials)
set(subroutines context mesh problem operator source solver decomposition response material)
set(libraries tdbem)
if(TARGET tdbem_io)
  list(APPEND modules tdbem_files tdbem_runs tdbem_drivers)
  list(APPEND subroutines io_read io_run io_driver)
  list(APPEND libraries tdbem_io)
else()
  add_compile_definitions(TDBEM_WITHOUT_IO)
endif()
# tdbem.F90 includes these.
set_property(SOURCE modules/tdbem_materials.f90 modules/tdbem_responses.f90 modules/tdbem_drivers.f90
             PROPERTY HEADER_FILE_ONLY ON)
list(TRANSFORM modules REPLACE "(.+)" "modules/\\1.f90")
list(TRANSFORM subroutines REPLACE "(.+)" "f77/\\1.cpp")

# Without -frecursive, gfortran may give local variables static storage, which threads would share.
add_compile_options("$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2018;-frecursive>")

tdbem_add_library(tdbem_fortran COMPONENT fortran SOURCES ${modules} modules/tdbem.F90
                  USES ${libraries})
target_sources(tdbem_fortran_objects PRIVATE ${subroutines})
tdbem_describe_interface(tdbem_fortran_objects ${subroutines})

# The include file stands beside the modules, in the build as in an installation.
get_target_property(module_folder tdbem_fortran_objects Fortran_MODULE_DIRECTORY)
configure_file(tdbem.inc ${module_folder}/tdbem.inc COPYONLY)
target_include_directories(tdbem_fortran_objects PRIVATE ${module_folder})
install(FILES tdbem.inc DESTINATION ${TDBEM_INSTALL_MODULEDIR})

if(TARGET tdbem_mpi)
  tdbem_add_library(tdbem_fortran_mpi COMPONENT fortran_mpi SOURCES modules/tdbem_mpi.f90
                    USES tdbem_fortran tdbem_mpi)
  target_sources(tdbem_fortran_mpi_objects PRIVATE f77/mpi.cpp)
  tdbem_describe_interface(tdbem_fortran_mpi_objects f77/mpi.cpp)
endif()

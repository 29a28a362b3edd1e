# find_package(tdbem [COMPONENTS core io fortran mpi fortran_mpi])
#
# Defines the shared tdbem::<component> and tdbem::<component>_static for each installed component.

foreach(_tdbem_component core io fortran mpi fortran_mpi)
  include("${CMAKE_CURRENT_LIST_DIR}/tdbem-${_tdbem_component}.cmake" OPTIONAL)
  set(tdbem_${_tdbem_component}_FOUND FALSE)
  if(TARGET tdbem::${_tdbem_component})
    set(tdbem_${_tdbem_component}_FOUND TRUE)
  endif()
endforeach()

# <tdbem/mpi.h> includes MPI's own header. Those who ask only for other components need no MPI.
if(tdbem_mpi_FOUND AND (NOT tdbem_FIND_COMPONENTS OR tdbem_FIND_COMPONENTS MATCHES "mpi"))
  find_package(MPI QUIET)
  set(tdbem_mpi_FOUND FALSE)
  foreach(_tdbem_language C CXX Fortran)
    if(TARGET MPI::MPI_${_tdbem_language} AND NOT tdbem_mpi_FOUND)
      set_property(TARGET tdbem::mpi tdbem::mpi_static APPEND
                   PROPERTY INTERFACE_LINK_LIBRARIES MPI::MPI_${_tdbem_language})
      set(tdbem_mpi_FOUND TRUE)
    endif()
  endforeach()
endif()

foreach(_tdbem_component ${tdbem_FIND_COMPONENTS})
  if(tdbem_FIND_REQUIRED_${_tdbem_component} AND NOT tdbem_${_tdbem_component}_FOUND)
    set(tdbem_FOUND FALSE)
    set(tdbem_NOT_FOUND_MESSAGE "This installation has no component '${_tdbem_component}'.")
    if(TARGET tdbem::${_tdbem_component})
      set(tdbem_NOT_FOUND_MESSAGE "The component 'mpi' needs MPI, which was not found.")
    endif()
  endif()
endforeach()
unset(_tdbem_component)
unset(_tdbem_language)

#pragma once

// Settings of the whole process, which a program may change and a library may not.
namespace tdbem::cli {

/// OpenBLAS starts a thread for each core, and they spin beside OpenMP's whenever they are idle.
/// Our only BLAS work is a sparse factorisation and its solves, which gain little from them.
void stop_blas_threads();

/// Page faults take a tenth of a short run. This has the heap start with huge pages, and keep what
/// one stage frees for the next.
void prepare_heap();

}  // namespace tdbem::cli

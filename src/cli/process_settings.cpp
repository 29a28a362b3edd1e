#include "cli/process_settings.hpp"

#include <dlfcn.h>
#include <sys/mman.h>

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace tdbem::cli {

void stop_blas_threads() {
  if (void* const set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(set_threads)(1);
  if (void* const shut_down = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_"))
    reinterpret_cast<int (*)()>(shut_down)();
}

void prepare_heap() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  // The thresholds to which glibc's own rule rises in a long run.
  constexpr int largest_block = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_block);
  mallopt(M_TRIM_THRESHOLD, 2 * largest_block);
  constexpr size_t huge_page = 2 << 20;
  constexpr size_t bytes = largest_block - 2 * huge_page;
  if (void* const block = std::aligned_alloc(huge_page, bytes)) {
    madvise(block, bytes, MADV_HUGEPAGE);
    std::free(block);
  }
#endif
}

}  // namespace tdbem::cli

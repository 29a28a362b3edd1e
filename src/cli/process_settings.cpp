#include "cli/process_settings.hpp"

#include <sys/mman.h>

#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#ifdef __GLIBC__
/// Gives OpenMP and OpenBLAS our defaults for the variables that the user has not set. They read
/// them while they are loaded, before `main` could call setenv, so this stands in for glibc's.
extern "C" __attribute__((visibility("default"))) char* getenv(const char* name) noexcept {
  if (char* const value = secure_getenv(name)) return value;
  // About 0.2 ms, which bridges the serial part of a step. With the 6 ms of libgomp's own default,
  // threads that share their cores with other work spend most of a run waiting for each other.
  static constinit std::array<char, 6> spins{"10000"};
  if (std::strcmp(name, "GOMP_SPINCOUNT") == 0 && secure_getenv("OMP_WAIT_POLICY") == nullptr)
    return spins.data();
  // OpenBLAS's threads would spin beside OpenMP's, and a sparse factorisation gains little by them.
  static constinit std::array<char, 2> one{"1"};
  return std::strcmp(name, "OPENBLAS_NUM_THREADS") == 0 ? one.data() : nullptr;
}
#endif

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
namespace {

constexpr size_t huge_page = 2 << 20;

void prefer_huge_pages(void* block, size_t bytes) {
  const size_t skipped = -reinterpret_cast<uintptr_t>(block) % huge_page;
  if (bytes < skipped + huge_page) return;
  madvise(static_cast<char*>(block) + skipped, (bytes - skipped) / huge_page * huge_page,
          MADV_HUGEPAGE);
}

}  // namespace

/// Each large array comes fresh from the system, and with small pages its faults would take more
/// than half the time of reading a large mesh.
void* operator new(size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  void* const block = std::malloc(bytes == 0 ? 1 : bytes);
  if (block != nullptr) prefer_huge_pages(block, bytes);
  return block;
}

void* operator new(size_t bytes) {
  if (void* const block = operator new(bytes, std::nothrow)) return block;
  throw std::bad_alloc();
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, size_t /*bytes*/) noexcept { std::free(block); }
#endif

namespace tdbem::cli {

void prepare_heap() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
  // The thresholds to which glibc's own rule rises in a long run.
  constexpr int largest_block = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_block);
  mallopt(M_TRIM_THRESHOLD, 2 * largest_block);
  constexpr size_t bytes = largest_block - 2 * huge_page;
  if (void* const block = std::aligned_alloc(huge_page, bytes)) {
    prefer_huge_pages(block, bytes);
    std::free(block);
  }
#endif
}

}  // namespace tdbem::cli

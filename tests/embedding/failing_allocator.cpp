#include "failing_allocator.hpp"

#include <SuiteSparse_config.h>

#include <algorithm>
#include <cstdlib>
#include <new>

namespace embedding {

Allocations allocations;

namespace {

bool must_fail() {
  if (!allocations.watched) return false;
  const int64_t number = allocations.next++;
  return number >= allocations.failures.first && number <= allocations.failures.last;
}

void* counted(void* block) {
  if (block != nullptr) ++allocations.live;
  return block;
}

void release(void* block) {
  if (block != nullptr) --allocations.live;
  std::free(block);
}

void* allocate(size_t size, std::align_val_t alignment) noexcept {
  void* block = nullptr;
  if (!allocations.failures.suitesparse_only && must_fail()) return nullptr;
  if (posix_memalign(&block, std::max(size_t(alignment), sizeof block), size) != 0) return nullptr;
  return counted(block);
}

void* allocate_or_throw(size_t size, std::align_val_t alignment) {
  void* block = allocate(size, alignment);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}

constexpr std::align_val_t usual{__STDCPP_DEFAULT_NEW_ALIGNMENT__};

}  // namespace

void watch_suitesparse() {
  const auto on_malloc = [](size_t size) {
    return must_fail() ? nullptr : counted(std::malloc(size));
  };
  const auto on_calloc = [](size_t count, size_t size) {
    return must_fail() ? nullptr : counted(std::calloc(count, size));
  };
  const auto on_realloc = [](void* block, size_t size) {
    return must_fail() ? nullptr : std::realloc(block, size);
  };
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(on_malloc);
  SuiteSparse_config_calloc_func_set(on_calloc);
  SuiteSparse_config_realloc_func_set(on_realloc);
  SuiteSparse_config_free_func_set(release);
#else
  SuiteSparse_config.malloc_func = on_malloc;
  SuiteSparse_config.calloc_func = on_calloc;
  SuiteSparse_config.realloc_func = on_realloc;
  SuiteSparse_config.free_func = release;
#endif
}

}  // namespace embedding

// Every form is replaced, since the address sanitizer has its own of each.
using embedding::allocate, embedding::allocate_or_throw, embedding::release, embedding::usual;
using std::align_val_t, std::nothrow_t;

void* operator new(size_t size) { return allocate_or_throw(size, usual); }
void* operator new[](size_t size) { return allocate_or_throw(size, usual); }
void* operator new(size_t size, align_val_t align) { return allocate_or_throw(size, align); }
void* operator new[](size_t size, align_val_t align) { return allocate_or_throw(size, align); }
void* operator new(size_t size, const nothrow_t&) noexcept { return allocate(size, usual); }
void* operator new[](size_t size, const nothrow_t&) noexcept { return allocate(size, usual); }
void operator delete(void* block) noexcept { release(block); }
void operator delete[](void* block) noexcept { release(block); }
void operator delete(void* block, size_t) noexcept { release(block); }
void operator delete[](void* block, size_t) noexcept { release(block); }
void operator delete(void* block, align_val_t) noexcept { release(block); }
void operator delete[](void* block, align_val_t) noexcept { release(block); }
void operator delete(void* block, size_t, align_val_t) noexcept { release(block); }
void operator delete[](void* block, size_t, align_val_t) noexcept { release(block); }

#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace tdbem {

constexpr size_t huge_page = 2 << 20;

/// Asks for huge pages where whole ones fit into memory that has not been touched yet. They are
/// quicker to fault in, and to read through in every step.
inline void prefer_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

}  // namespace tdbem

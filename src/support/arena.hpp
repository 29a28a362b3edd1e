#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <vector>

#include "support/huge_pages.hpp"

namespace tdbem {

/// Memory that is taken piece by piece on one thread, and freed all at once. Once there is much of
/// it, it comes in huge pages: faulting in small ones would take a tenth of an assembly, during
/// which threads wait for each other.
class Arena {
 public:
  /// Room for values that need no initialisation.
  template <class Value>
  std::span<Value> take(size_t count) {
    return {static_cast<Value*>(take_bytes(count * sizeof(Value))), count};
  }

 private:
  struct Release {
    std::align_val_t alignment;
    void operator()(std::byte* slab) const { ::operator delete(slab, alignment); }
  };

  void* take_bytes(size_t bytes);
  void add_slab(size_t least_bytes);

  std::vector<std::unique_ptr<std::byte, Release>> slabs_;
  std::span<std::byte> left_;
  size_t next_slab_bytes_ = huge_page / 4;
};

}  // namespace tdbem

#include "support/arena.hpp"

#include <algorithm>

namespace tdbem {
namespace {

constexpr size_t grain = alignof(std::max_align_t);

/// Allocators give a block of this size back to the system when it is freed.
constexpr size_t largest_slab = 16 * huge_page;

}  // namespace

void* Arena::take_bytes(size_t bytes) {
  bytes = (bytes + grain - 1) / grain * grain;
  if (bytes > left_.size()) add_slab(bytes);
  void* piece = left_.data();
  left_ = left_.subspan(bytes);
  return piece;
}

void Arena::add_slab(size_t least_bytes) {
  const size_t bytes = std::max(least_bytes, next_slab_bytes_);
  const Release release{std::align_val_t{bytes < huge_page ? grain : huge_page}};
  std::unique_ptr<std::byte, Release> slab(
      static_cast<std::byte*>(::operator new(bytes, release.alignment)), release);
  left_ = {slabs_.emplace_back(std::move(slab)).get(), bytes};
  prefer_huge_pages(left_.data(), bytes);
  next_slab_bytes_ = std::min(4 * next_slab_bytes_, largest_slab);
}

}  // namespace tdbem

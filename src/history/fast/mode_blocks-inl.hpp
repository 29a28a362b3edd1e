// The vectors of a ModeBlock.
#if defined(TDBEM_HISTORY_FAST_MODE_BLOCKS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TDBEM_HISTORY_FAST_MODE_BLOCKS_INL
#undef TDBEM_HISTORY_FAST_MODE_BLOCKS_INL
#else
#define TDBEM_HISTORY_FAST_MODE_BLOCKS_INL
#endif

#include <hwy/highway.h>

#include "history/fast/mode_blocks.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::HWY_NAMESPACE::modes {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, mode_lanes> tag;
constexpr int lanes = hn::MaxLanes(tag);
using Vector = hn::Vec<decltype(tag)>;

HWY_INLINE Vector load(const ModeBlock& block, int lane) { return hn::Load(tag, &block.at[lane]); }

HWY_INLINE void store(Vector values, ModeBlock& block, int lane) {
  hn::Store(values, tag, &block.at[lane]);
}

}  // namespace
}  // namespace tdbem::HWY_NAMESPACE::modes
HWY_AFTER_NAMESPACE();

#endif

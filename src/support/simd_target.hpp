#pragma once

namespace tdbem {

/// Name of the Highway target that dispatch uses. The first call applies TDBEM_SIMD_TARGET.
const char* simd_target();

}  // namespace tdbem

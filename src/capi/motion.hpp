#pragma once

#include <tdbem/motion.h>

#include "sources/motion.hpp"
#include "support/safe_call.hpp"

struct tdbem_motion_s {
  std::shared_ptr<const tdbem::Motion> motion;
};

namespace tdbem {

SurfaceSignal piston_of(SharedSignal signal, const double* direction, int64_t direction_length,
                        const int64_t* groups, int64_t groups_length);

inline const Motion& modes_of(tdbem_motion motion) {
  const Motion& given = *required(motion, "motion").motion;
  if (given.kind != Motion::Kind::modes)
    fail(TDBEM_ERROR_ARGUMENT, "`motion` is transient or harmonic, but modes are needed");
  return given;
}

}  // namespace tdbem

#include "support/simd_target.hpp"

#include <hwy/targets.h>

#include <cstdlib>
#include <string_view>

namespace tdbem {
namespace {

/// Highway gives its better targets the lower bits.
int64_t best_of(int64_t targets) { return targets & -targets; }

int64_t usable_targets() { return hwy::SupportedTargets() & HWY_TARGETS; }

bool apply_requested_target() {
  const char* requested = std::getenv("TDBEM_SIMD_TARGET");  // NOLINT(concurrency-mt-unsafe)
  if (requested == nullptr) return false;
  for (int64_t rest = usable_targets(); rest != 0; rest &= rest - 1) {
    if (std::string_view(requested) != hwy::TargetName(best_of(rest))) continue;
    hwy::DisableTargets(best_of(rest) - 1);
    return true;
  }
  return false;
}

}  // namespace

const char* simd_target() {
  [[maybe_unused]] static const bool applied = apply_requested_target();
  const int64_t targets = usable_targets();
  hwy::GetChosenTarget().Update(targets);
  return hwy::TargetName(best_of(targets));
}

}  // namespace tdbem

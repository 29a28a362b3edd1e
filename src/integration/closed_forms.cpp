#include "integration/closed_forms.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "integration/closed_forms.cpp"
#include <hwy/foreach_target.h>

#include "integration/closed_forms-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::pairs::HWY_NAMESPACE {

void integrate_with_rising_precision(const PairRequest& request, PendingPairs& pending) {
  if (request.integrands.count() == 1) {
    integrate_with_limbs<1, true>(request, pending);
    integrate_with_limbs<2, true>(request, pending);
  } else {
    integrate_with_limbs<2, false>(request, pending);
  }
  integrate_with_limbs<3, false>(request, pending);
  integrate_with_limbs<4, false>(request, pending);
  integrate_with_limbs<8, false>(request, pending);
}

}  // namespace tdbem::pairs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tdbem::pairs {

HWY_EXPORT(integrate_with_rising_precision);

void integrate_closed_forms(const PairRequest& request, PendingPairs& pending) {
  HWY_DYNAMIC_DISPATCH(integrate_with_rising_precision)(request, pending);
}

}  // namespace tdbem::pairs
#endif

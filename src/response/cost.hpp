#pragma once

#include "history/storage.hpp"
#include "response/state.hpp"

namespace tdbem {

/// How long a run will be, as far as its plan can tell.
struct RunLength {
  int64_t least_steps = 0;  ///< No source ends sooner.
  int64_t likely_steps = 0;
  /// The impulse responses last about this time longer than the steps, and 0 if there are none.
  double impulse_surplus = 0;
};

RunLength run_length(const Plan& plan);

/// The peak memory and the time of one run with a chosen history: the assembly, the steps of all
/// sources, and their traces. It is quick, and does not communicate.
Cost response_cost(const Plan& plan, const OperatorSettings& chosen);

/// Throws if the traces cannot fit beside an operator that is yet to be assembled, or if even those
/// of the shortest run cannot fit beside `result_bytes`. Of those it has `held` bytes. All
/// processes call it together.
void require_room_for_traces(const Plan& plan, int64_t held, const OperatorSettings& chosen,
                             bool is_assembled, double result_bytes);

/// Of the steps that a pass keeps for each source, if its history has this last lag.
double recent_bytes(const Plan& plan, double last_lag);

/// However much memory there is.
int sources_worth_marching_together(const Plan& plan, const CostParts& parts);

}  // namespace tdbem

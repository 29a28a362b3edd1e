#pragma once

#include "history/storage.hpp"
#include "response/state.hpp"

// Where marching gives a wrong response although its mesh is fine.
namespace tdbem {

/// Whether the fast history would miss its usual error, as far as the plan can tell.
bool fast_history_errs(const Plan& plan);

/// Whether the sound is likely to be cut off, or the step to damp a room or a resonator.
bool marching_will_err(const Plan& plan);

/// The warnings for a finished run with this history.
std::vector<std::string> doubts_of_marching(const Plan& plan, const ResponseState& state,
                                            HistoryKind history);

/// Whether the body is thick and hardly rings, so that the fast history has no more than its usual
/// error.
bool suits_fast_history(const Plan& plan);

}  // namespace tdbem

#pragma once

#include "response/plan.hpp"

// A pass takes its steps in blocks. They depend on the plan alone, so that a result does not depend
// on where the run was stopped.
namespace tdbem {

/// Blocks, the loads and a run end at a multiple of this, unless the run is cut.
constexpr int64_t short_block = 64;

constexpr int64_t in_whole_blocks(int64_t steps) {
  return (steps + short_block - 1) / short_block * short_block;
}

/// The block that has this step.
IndexRange block_at(const Plan& plan, int64_t step);

/// The steps of the longest block.
int64_t steps_of_longest_block(const Plan& plan);

/// Whether the tail is looked at after so many steps, to end the run if it is small.
bool checks_tail_after(const Plan& plan, int64_t steps);

/// The steps that the receivers read before a block.
int64_t steps_read_by_filters(const Plan& plan);
int64_t steps_read_by_receivers(const Plan& plan);

}  // namespace tdbem

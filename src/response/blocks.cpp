#include "response/blocks.hpp"

#include <algorithm>
#include <bit>

namespace tdbem {
namespace {

/// Many traces have no room to keep their filters, and take longer blocks, so as to compute those
/// less often.
constexpr int64_t long_block = 512;
/// Once such a run can end, a block is this part of the steps so far, or two short ones.
constexpr int64_t steps_over_late_block = 4;

/// The tail is looked at this many times while the run doubles its length.
constexpr uint64_t checks_per_doubling = 16;

int64_t first_possible_end(const Plan& plan) {
  return in_whole_blocks(plan.settings.duration > 0 ? plan.most_steps
                                                    : plan.passage + plan.round_trip);
}

}  // namespace

int64_t steps_of_longest_block(const Plan& plan) {
  const std::optional<DistantTraces>& distant = plan.receivers.distant();
  const int64_t filters = plan.receivers.targets() - (distant ? std::ssize(distant->targets) : 0);
  const int64_t unknowns = std::ranges::count(plan.discretisation->constrained, false);
  return filters * unknowns > most_kept_filter_segments ? long_block : short_block;
}

IndexRange block_at(const Plan& plan, int64_t step) {
  const int64_t longest = steps_of_longest_block(plan);
  const int64_t possible = first_possible_end(plan);
  IndexRange block{step / longest * longest, longest};
  if (longest > short_block && step < possible) {
    block.count = std::min(longest, possible - block.first);
  } else if (longest > short_block) {
    for (block = {possible, 0}; block.end() <= step;)
      block = {block.end(), std::clamp(in_whole_blocks(block.end() / steps_over_late_block),
                                       2 * short_block, longest)};
  }
  return {block.first, std::min(block.count, plan.most_steps - block.first)};
}

bool checks_tail_after(const Plan& plan, int64_t steps) {
  if (steps == plan.most_steps) return true;
  const auto blocks = static_cast<uint64_t>(steps / short_block);
  return steps >= first_possible_end(plan) && steps % short_block == 0 &&
         blocks % std::max<uint64_t>(std::bit_floor(blocks) / checks_per_doubling, 1) == 0;
}

int64_t steps_read_by_filters(const Plan& plan) {
  // A trace spans the surface, or for a probe a ball round it, and a few steps more.
  constexpr int64_t margin = 8;
  return plan.round_trip + margin;
}

int64_t steps_read_by_receivers(const Plan& plan) {
  const std::optional<DistantTraces>& distant = plan.receivers.distant();
  return std::max(steps_read_by_filters(plan), distant ? distant->steps_read : 0);
}

}  // namespace tdbem

#pragma once

#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

namespace tdbem {

/// Deals out pieces of work in turn, each to the hand that holds least. Costs are whole numbers, so
/// that every process deals alike.
class Dealer {
 public:
  explicit Dealer(int64_t hands) {
    for (int64_t hand = 0; hand < hands; ++hand) held_.emplace(0, hand);
  }

  /// Returns the hand that gets the piece.
  int64_t deal(int64_t cost) {
    const auto [held, hand] = held_.top();
    held_.pop();
    held_.emplace(held + cost, hand);
    return hand;
  }

 private:
  using Hand = std::pair<int64_t, int64_t>;
  std::priority_queue<Hand, std::vector<Hand>, std::greater<>> held_;
};

}  // namespace tdbem

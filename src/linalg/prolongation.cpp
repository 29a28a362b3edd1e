#include "linalg/prolongation.hpp"

#include <algorithm>

namespace tdbem {

Prolongation::Prolongation(std::vector<Entry> entries) : entries_(std::move(entries)) {
  for (int64_t at = 0; at < std::ssize(entries_); ++at)
    if (entries_[at].row == std::ssize(row_starts_)) row_starts_.push_back(at);
  row_starts_.push_back(std::ssize(entries_));
}

void Prolongation::prolong(std::span<const double> few, std::span<double> many) const {
  std::ranges::fill(many, 0.0);
  for (const Entry& entry : entries_) many[entry.row] += entry.value * few[entry.column];
}

void Prolongation::restrict_to(std::span<const double> many, std::span<double> few) const {
  std::ranges::fill(few, 0.0);
  for (const Entry& entry : entries_) few[entry.column] += entry.value * many[entry.row];
}

std::vector<Entry> Prolongation::project(std::span<const Entry> upper) const {
  std::vector<Entry> result;
  result.reserve(upper.size());
  for (const Entry& entry : upper) {
    // Each product stands for its transpose too, which an entry on the diagonal does not have.
    const double value = entry.row == entry.column ? entry.value / 2 : entry.value;
    for (const Entry& left : row(entry.row)) {
      for (const Entry& right : row(entry.column)) {
        const auto [low, high] = std::minmax(left.column, right.column);
        result.push_back({low, high, (low == high ? 2 : 1) * left.value * right.value * value});
      }
    }
  }
  return result;
}

}  // namespace tdbem

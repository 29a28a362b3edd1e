#include "linalg/factorisation.hpp"

#include <amd.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "support/error.hpp"

extern "C" {
#include <ldl.h>
}

// SuiteSparse's AMD and LDL serve here because CHOLMOD loads BLAS, which may start threads in the
// host. LDL's own numerical phase can be neither stopped nor asked for its pivots on the way.
namespace tdbem {
namespace {

/// The last rows are dense, and this many of them take a fraction of a second.
constexpr int64_t rows_between_reports = 16;

/// A fraction of 1 would be passed on at every call.
constexpr double nearly_done = 0.99;

std::vector<int32_t> fill_reducing_order(const SparseMatrix& upper) {
  std::vector<int64_t> order(upper.size());
  const int64_t status = amd_l_order(upper.size(), upper.column_starts.data(), upper.rows.data(),
                                     order.data(), nullptr, nullptr);
  if (status == AMD_OUT_OF_MEMORY)
    fail(TDBEM_ERROR_MEMORY, "out of memory: AMD failed to order the first matrix");
  if (status == AMD_INVALID) fail(TDBEM_ERROR_INTERNAL, "AMD refused the first matrix");
  return {order.begin(), order.end()};
}

/// Unknowns that are not in the order must have no entries with others.
SparseMatrix permuted(const SparseMatrix& upper, const std::vector<int32_t>& order) {
  std::vector<int32_t> place(upper.size(), -1);
  for (size_t index = 0; index < order.size(); ++index)
    place[order[index]] = static_cast<int32_t>(index);
  std::vector<Entry> entries;
  entries.reserve(upper.values.size());
  upper.for_each_entry([&](const Entry& entry) {
    const auto [low, high] = std::minmax(place[entry.row], place[entry.column]);
    if (low >= 0) entries.push_back({low, high, entry.value});
  });
  return {std::ssize(order), entries};
}

/// L D Lᵀ, found row by row and kept by columns. Each column begins with its pivot.
class UpLookingFactor {
 public:
  UpLookingFactor(SparseMatrix upper, const Poll& poll)
      : upper_(std::move(upper)),
        starts_(upper_.size() + 1),
        parents_(upper_.size()),
        lengths_(upper_.size()),
        last_visitor_(upper_.size()),
        row_(upper_.size()) {
    ldl_l_symbolic(upper_.size(), upper_.column_starts.data(), upper_.rows.data(), starts_.data(),
                   parents_.data(), lengths_.data(), last_visitor_.data(), nullptr, nullptr);
    for (int64_t column = 0; column <= upper_.size(); ++column) starts_[column] += column;
    grow_polled(rows_, starts_.back(), poll);
    grow_polled(values_, starts_.back(), poll);
    std::ranges::fill(lengths_, 0);
  }

  /// Takes the rows in order, and gives the pivot.
  double add_row(int64_t row) {
    scatter(row);
    double pivot = std::exchange(row_[row], 0.0);
    for (; !pattern_.empty(); pattern_.pop_back()) {
      const int64_t earlier = pattern_.back();
      const FactorColumn above = column(earlier);
      const double entry = std::exchange(row_[earlier], 0.0);
      for (size_t at = 1; at < above.rows.size(); ++at)
        row_[above.rows[at]] -= entry * above.values[at];
      const double multiplier = entry / above.values[0];
      pivot -= multiplier * entry;
      append(earlier, row, multiplier);
    }
    append(row, row, pivot);
    return pivot;
  }

  [[nodiscard]] FactorColumn column(int64_t index) const {
    return {std::span(rows_).subspan(starts_[index], lengths_[index]),
            std::span(values_).subspan(starts_[index], lengths_[index])};
  }

 private:
  /// L has entries on the paths up the elimination tree from those of the matrix. They are listed
  /// with each column after its ancestors.
  void scatter(int64_t row) {
    last_visitor_[row] = row;
    for (int64_t at = upper_.column_starts[row]; at < upper_.column_starts[row + 1]; ++at) {
      row_[upper_.rows[at]] = upper_.values[at];
      const int64_t listed = std::ssize(pattern_);
      for (int64_t node = upper_.rows[at]; std::exchange(last_visitor_[node], row) != row;
           node = parents_[node])
        pattern_.push_back(node);
      std::reverse(pattern_.begin() + listed, pattern_.end());
    }
  }

  void append(int64_t column, int64_t row, double value) {
    const int64_t place = starts_[column] + lengths_[column]++;
    rows_[place] = row;
    values_[place] = value;
  }

  SparseMatrix upper_;
  std::vector<int64_t> starts_;
  std::vector<int64_t> parents_;
  std::vector<int64_t> lengths_;
  std::vector<int64_t> last_visitor_;
  std::vector<int64_t> pattern_;
  std::vector<double> row_;
  std::vector<int64_t> rows_;
  std::vector<double> values_;
};

}  // namespace

Factorisation::Factorisation(const SparseMatrix& upper, const PivotCheck& check_pivot,
                             const Context& context) {
  Progress progress(context, "factorisation");
  const Poll poll = [&] { progress.report(0); };
  poll();
  order_ = fill_reducing_order(upper);
  std::vector<bool> is_changed(upper.size());
  upper.for_each_entry([&](const Entry& entry) {
    if (entry.row != entry.column || entry.value != 1)
      is_changed[entry.row] = is_changed[entry.column] = true;
  });
  std::erase_if(order_, [&](int32_t unknown) {
    // An empty column is left to fail as a pivot of zero.
    if (is_changed[unknown] || upper.column_starts[unknown] == upper.column_starts[unknown + 1])
      return false;
    check_pivot(unknown, 1);
    return true;
  });
  const int64_t size = std::ssize(order_);
  poll();
  UpLookingFactor factor(permuted(upper, order_), poll);
  for (int64_t row = 0; row < size; ++row) {
    if (row % rows_between_reports == 0)
      progress.report(static_cast<double>(row) / static_cast<double>(size));
    check_pivot(order_[row], factor.add_row(row));
  }
  factor_ = make_panel_factor(size, [&](int64_t column) {
    if (column % rows_between_reports == 0) progress.report(nearly_done);
    return factor.column(column);
  });
  progress.report(1);
}

void Factorisation::solve(std::span<double> x, int64_t count, std::span<double> scratch) const {
  constexpr size_t line_bytes = 64;
  const int64_t size = std::ssize(x) / count;
  const auto lanes = static_cast<int64_t>(std::bit_ceil(static_cast<uint64_t>(count)));
  void* start = scratch.data();
  size_t room = scratch.size_bytes();
  auto* const ordered = static_cast<double*>(std::align(line_bytes, 0, start, room));
  for (int64_t lane = 0; lane < lanes; ++lane)
    for (int64_t index = 0; index < std::ssize(order_); ++index)
      ordered[index * lanes + lane] = lane < count ? x[lane * size + order_[index]] : 0;
  substitute(factor_, ordered, lanes);
  for (int64_t lane = 0; lane < count; ++lane)
    for (int64_t index = 0; index < std::ssize(order_); ++index)
      x[lane * size + order_[index]] = ordered[index * lanes + lane];
}

}  // namespace tdbem

#include "linalg/sparse_matrix.hpp"

#include <algorithm>
#include <numeric>

namespace tdbem {
namespace {

/// Keeps the order of entries with the same key.
std::vector<Entry> sorted_by(int32_t Entry::*key, int64_t size, std::span<const Entry> entries) {
  std::vector<int64_t> next(size + 1);
  for (const Entry& entry : entries) ++next[entry.*key + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Entry> sorted(entries.size());
  for (const Entry& entry : entries) sorted[next[entry.*key]++] = entry;
  return sorted;
}

}  // namespace

SparseMatrix::SparseMatrix(int64_t size, std::span<const Entry> entries) : column_starts(size + 1) {
  std::vector<Entry> sorted =
      sorted_by(&Entry::column, size, sorted_by(&Entry::row, size, entries));
  size_t distinct = 0;
  for (const Entry& entry : sorted) {
    if (distinct > 0 && sorted[distinct - 1].row == entry.row &&
        sorted[distinct - 1].column == entry.column)
      sorted[distinct - 1].value += entry.value;
    else
      sorted[distinct++] = entry;
  }
  rows.reserve(distinct);
  values.reserve(distinct);
  for (const Entry& entry : std::span(sorted).first(distinct)) {
    ++column_starts[entry.column + 1];
    rows.push_back(entry.row);
    values.push_back(entry.value);
  }
  std::partial_sum(column_starts.begin(), column_starts.end(), column_starts.begin());
}

int64_t SparseMatrix::bytes() const {
  return static_cast<int64_t>((column_starts.size() + rows.size()) * sizeof(int64_t) +
                              values.size() * sizeof(double));
}

void symmetric_multiply_add(double scale, const SparseMatrix& upper, std::span<const double> x,
                            std::span<double> y) {
  upper.for_each_entry([&](const Entry& entry) {
    y[entry.row] += scale * entry.value * x[entry.column];
    if (entry.row != entry.column) y[entry.column] += scale * entry.value * x[entry.row];
  });
}

void gather_entries(const Processes& processes, std::vector<Entry>& entries) {
  if (processes.size() == 1) return;
  const std::vector<double> counts =
      value_of_each_process(processes, static_cast<double>(entries.size()));
  const auto before = [&](int64_t rank) {
    return static_cast<size_t>(std::accumulate(counts.begin(), counts.begin() + rank, 0.0));
  };

  constexpr size_t fields = 3;
  std::vector<double> shared;
  processes.collectively([&] {
    shared.resize(fields * before(processes.size()));
    size_t at = fields * before(processes.rank());
    for (const Entry& entry : entries) {
      shared[at++] = entry.row;
      shared[at++] = entry.column;
      shared[at++] = entry.value;
    }
    entries.resize(shared.size() / fields);
  });
  processes.sum(shared);
  for (size_t index = 0; index < entries.size(); ++index) {
    const double* entry = &shared[fields * index];
    entries[index] = {static_cast<int32_t>(entry[0]), static_cast<int32_t>(entry[1]), entry[2]};
  }
}

}  // namespace tdbem

#include <algorithm>
#include <map>

#include "history/history.hpp"
#include "linalg/cholmod_session.hpp"
#include "support/load_balancer.hpp"

namespace tdbem {
namespace {

/// The upper triangles of the matrices that have entries, by their lags.
using LagMatrices = std::map<int64_t, SparseMatrix>;

class SparseHistory final : public History {
 public:
  SparseHistory(const LagMatrices& matrices, int64_t unknowns)
      : matrices_(matrices),
        unknowns_(unknowns),
        kept_steps_(matrices.empty() ? 1 : std::max<int64_t>(matrices.rbegin()->first, 1)),
        past_(kept_steps_ * unknowns) {
    set_threads(1);
  }

  void set_threads(int threads) override {
    std::vector<Share> shares(std::min<int64_t>(threads, kept_steps_));
    LoadBalancer balancer(std::ssize(shares));
    for (const auto& [lag, matrix] : matrices_)
      if (lag >= 1) shares[balancer.assign(matrix.bytes())].matrices.emplace_back(lag, &matrix);
    shares_ = std::move(shares);
  }

  void apply(int64_t step, std::span<double> sum, const Poll& report) override {
    const int threads = static_cast<int>(shares_.size());
    parallel_for_polled(threads, threads, report, [&](int64_t index, int, const Poll& poll) {
      Share& share = shares_[index];
      share.sum.assign(unknowns_, 0.0);
      for (const auto& [lag, matrix] : share.matrices) {
        if (lag > step) break;
        poll();
        share.cholmod.multiply_add(*matrix, density_of(step - lag), share.sum);
      }
    });
    std::ranges::fill(sum, 0.0);
    for (const Share& share : shares_)
      std::ranges::transform(sum, share.sum, sum.begin(), std::plus());
  }

  void push(int64_t step, std::span<const double> density) noexcept override {
    std::ranges::copy(density, density_of(step).begin());
  }

  void restart(int64_t step, std::span<const double> densities) override {
    std::ranges::fill(past_, 0.0);
    const int64_t given = std::ssize(densities) / unknowns_;
    for (int64_t lag = std::min(given, kept_steps_); lag > 0; --lag)
      push(step - lag, densities.subspan((given - lag) * unknowns_, unknowns_));
  }

 private:
  struct Share {
    std::vector<std::pair<int64_t, const SparseMatrix*>> matrices;
    std::vector<double> sum;
    CholmodSession cholmod;
  };

  std::span<double> density_of(int64_t step) {
    return std::span(past_).subspan(step % kept_steps_ * unknowns_, unknowns_);
  }

  const LagMatrices& matrices_;
  int64_t unknowns_;
  int64_t kept_steps_;
  std::vector<double> past_;
  std::vector<Share> shares_;
};

class SparseStorage final : public Storage {
 public:
  SparseStorage(const Tiles& tiles, int64_t unknowns, const Context& context)
      : unknowns_(unknowns), last_lag_(tiles.last_lag()) {
    constexpr int64_t lowest_lag = -1;
    std::vector<SparseMatrix> all(last_lag_ - lowest_lag + 1);
    parallel_for(context, "sorting by lag", std::ssize(all), [&](int64_t index, int) {
      std::vector<Entry> entries;
      tiles.append_entries(lowest_lag + index, entries);
      if (!entries.empty()) all[index] = SparseMatrix(unknowns, entries);
    });
    for (int64_t index = 0; index < std::ssize(all); ++index)
      if (!all[index].values.empty()) matrices_[lowest_lag + index] = std::move(all[index]);
  }

  [[nodiscard]] int64_t bytes() const override {
    int64_t total = 0;
    for (const auto& [lag, matrix] : matrices_) total += matrix.bytes();
    return total;
  }

  [[nodiscard]] int64_t last_lag() const override { return last_lag_; }

  void append_entries(int64_t lag, std::vector<Entry>& entries) const override {
    if (const auto found = matrices_.find(lag); found != matrices_.end())
      found->second.for_each_entry([&](const Entry& entry) { entries.push_back(entry); });
  }

  [[nodiscard]] std::unique_ptr<History> make_history(int /*sources*/) const override {
    return std::make_unique<SparseHistory>(matrices_, unknowns_);
  }

 private:
  int64_t unknowns_;
  int64_t last_lag_;
  LagMatrices matrices_;
};

}  // namespace

std::unique_ptr<Storage> make_sparse_storage(const Tiles& tiles, int64_t unknowns,
                                             const Context& context) {
  return std::make_unique<SparseStorage>(tiles, unknowns, context);
}

}  // namespace tdbem

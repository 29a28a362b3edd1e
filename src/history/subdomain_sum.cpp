#include "history/subdomain_sum.hpp"

#include <algorithm>

namespace tdbem {
namespace {

struct StoredSubdomain {
  Subdomain subdomain;
  std::unique_ptr<Storage> storage;
};

/// From the densities of the whole, one after another, to as many of a subdomain.
void take_own_densities(const Subdomain& subdomain, int64_t unknowns, std::span<const double> whole,
                        std::span<double> own) noexcept {
  auto next = own.begin();
  for (int64_t first = 0; first < std::ssize(whole); first += unknowns)
    for (size_t i = 0; i < subdomain.unknowns.size(); ++i)
      *next++ = subdomain.factors[i] * whole[first + subdomain.unknowns[i]];
}

class SumOfHistories final : public History {
 public:
  SumOfHistories(std::span<const StoredSubdomain> parts, int64_t unknowns, int sources)
      : parts_(parts), unknowns_(unknowns), sources_(sources) {
    for (const auto& [subdomain, storage] : parts) {
      histories_.push_back(storage->make_history(sources));
      buffers_.emplace_back(sources * subdomain.unknowns.size());
    }
  }

  void set_threads(int threads) override {
    threads_ = threads;
    for (const auto& history : histories_) history->set_threads(threads);
  }

  void prepare(const Poll& poll) override {
    for (const auto& history : histories_) history->prepare(poll);
  }

  void apply(int64_t step, std::span<double> sum, const Poll& poll) override {
    std::ranges::fill(sum, 0.0);
    for (size_t part = 0; part < parts_.size(); ++part) {
      const Subdomain& subdomain = parts_[part].subdomain;
      histories_[part]->apply(step, buffers_[part], poll);
      auto own = buffers_[part].begin();
      for (int64_t first = 0; first < std::ssize(sum); first += unknowns_)
        for (size_t i = 0; i < subdomain.unknowns.size(); ++i)
          sum[first + subdomain.unknowns[i]] += subdomain.weight * subdomain.factors[i] * *own++;
    }
  }

  void push(int64_t step, std::span<const double> density) noexcept override {
    for (size_t part = 0; part < parts_.size(); ++part) {
      take_own_densities(parts_[part].subdomain, unknowns_, density, buffers_[part]);
      histories_[part]->push(step, buffers_[part]);
    }
  }

  /// With new histories, so that a failure of one leaves all as they were.
  void restart(int64_t step, std::span<const double> densities) override {
    std::vector<std::unique_ptr<History>> restarted;
    restarted.reserve(parts_.size());
    for (const auto& [subdomain, storage] : parts_) {
      std::vector<double> own(densities.size() / unknowns_ * subdomain.unknowns.size());
      take_own_densities(subdomain, unknowns_, densities, own);
      restarted.push_back(storage->make_history(sources_));
      restarted.back()->set_threads(threads_);
      restarted.back()->restart(step, own);
    }
    histories_ = std::move(restarted);
  }

 private:
  std::span<const StoredSubdomain> parts_;
  int64_t unknowns_;
  int sources_;
  int threads_ = 1;
  std::vector<std::unique_ptr<History>> histories_;
  std::vector<std::vector<double>> buffers_;
};

class SumOfStorages final : public Storage {
 public:
  SumOfStorages(std::vector<StoredSubdomain> parts, int64_t unknowns)
      : parts_(std::move(parts)), unknowns_(unknowns) {}

  [[nodiscard]] int64_t bytes() const override {
    int64_t total = 0;
    for (const StoredSubdomain& part : parts_) total += part.storage->bytes();
    return total;
  }

  [[nodiscard]] int64_t last_lag() const override { return greatest(&Storage::last_lag); }
  [[nodiscard]] int64_t last_heard_lag() const override {
    return greatest(&Storage::last_heard_lag);
  }

  void append_entries(int64_t lag, std::vector<Entry>& entries) const override {
    for (const auto& [subdomain, storage] : parts_) {
      std::vector<Entry> own;
      storage->append_entries(lag, own);
      for (const auto& [row, column, value] : own) {
        const auto [low, high] = std::minmax(subdomain.unknowns[row], subdomain.unknowns[column]);
        const double factor = subdomain.weight * subdomain.factors[row] * subdomain.factors[column];
        entries.push_back({low, high, (low == high && row != column ? 2 : 1) * factor * value});
      }
    }
  }

  [[nodiscard]] int most_sources() const override { return parts_[0].storage->most_sources(); }

  [[nodiscard]] std::unique_ptr<History> make_history(int sources) const override {
    return std::make_unique<SumOfHistories>(parts_, unknowns_, sources);
  }

 private:
  [[nodiscard]] int64_t greatest(int64_t (Storage::*lag)() const) const {
    int64_t last = 0;
    for (const StoredSubdomain& part : parts_) last = std::max(last, (*part.storage.*lag)());
    return last;
  }

  std::vector<StoredSubdomain> parts_;
  int64_t unknowns_;
};

}  // namespace

std::unique_ptr<Storage> make_sum_of_storages(const Discretisation& whole,
                                              std::vector<std::unique_ptr<Storage>> storages) {
  std::vector<StoredSubdomain> parts;
  parts.reserve(storages.size());
  for (size_t index = 0; index < storages.size(); ++index)
    parts.push_back({whole.subdomains[index], std::move(storages[index])});
  return std::make_unique<SumOfStorages>(std::move(parts), whole.unknowns());
}

}  // namespace tdbem

#include "history/folded_history.hpp"

#include "linalg/prolongation.hpp"

namespace tdbem {
namespace {

/// From the part's unknowns to those of all images.
struct Unfolding {
  explicit Unfolding(const Discretisation& part)
      : unknowns(part.unknowns()), images(std::ssize(part.images)) {
    std::vector<Entry> entries;
    for (const Component& component : part.components)
      for (const Image& image : part.images)
        for (int64_t dof = 0; dof < component.size; ++dof)
          entries.push_back({static_cast<int32_t>(entries.size()),
                             static_cast<int32_t>(component.offset + dof), image.sign});
    matrix = Prolongation(std::move(entries));
  }

  int64_t unknowns;
  int64_t images;
  Prolongation matrix;
};

class FoldedHistory final : public History {
 public:
  FoldedHistory(const Unfolding& unfolding, std::unique_ptr<History> whole)
      : unfolding_(unfolding),
        whole_(std::move(whole)),
        values_(unfolding.unknowns * unfolding.images) {}

  void set_threads(int threads) override { whole_->set_threads(threads); }
  void prepare(const Poll& poll) override { whole_->prepare(poll); }

  void apply(int64_t step, std::span<double> sum, const Poll& poll) override {
    whole_->apply(step, values_, poll);
    unfolding_.matrix.restrict_to(values_, sum);
    for (double& value : sum) value /= static_cast<double>(unfolding_.images);
  }

  void push(int64_t step, std::span<const double> density) noexcept override {
    unfolding_.matrix.prolong(density, values_);
    whole_->push(step, values_);
  }

  void restart(int64_t step, std::span<const double> densities) override {
    std::vector<double> all(densities.size() * unfolding_.images);
    for (size_t start = 0; start < densities.size(); start += unfolding_.unknowns)
      unfolding_.matrix.prolong(densities.subspan(start),
                                std::span(all).subspan(start * unfolding_.images, values_.size()));
    whole_->restart(step, all);
  }

 private:
  const Unfolding& unfolding_;
  std::unique_ptr<History> whole_;
  std::vector<double> values_;
};

class FoldedStorage final : public Storage {
 public:
  FoldedStorage(const Discretisation& part, std::unique_ptr<Storage> whole)
      : unfolding_(part), whole_(std::move(whole)) {}

  [[nodiscard]] int64_t bytes() const override { return whole_->bytes(); }
  [[nodiscard]] int64_t last_lag() const override { return whole_->last_lag(); }

  void append_entries(int64_t lag, std::vector<Entry>& entries) const override {
    std::vector<Entry> all;
    whole_->append_entries(lag, all);
    for (const auto& [row, column, value] : unfolding_.matrix.project(all))
      entries.push_back({row, column, value / static_cast<double>(unfolding_.images)});
  }

  [[nodiscard]] std::unique_ptr<History> make_history(int /*sources*/) const override {
    return std::make_unique<FoldedHistory>(unfolding_, whole_->make_history(1));
  }

 private:
  Unfolding unfolding_;
  std::unique_ptr<Storage> whole_;
};

}  // namespace

std::unique_ptr<Storage> make_folded_storage(const Discretisation& part,
                                             std::unique_ptr<Storage> whole) {
  return std::make_unique<FoldedStorage>(part, std::move(whole));
}

}  // namespace tdbem

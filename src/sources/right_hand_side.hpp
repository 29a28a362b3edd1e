#pragma once

#include <map>
#include <memory>
#include <vector>

#include "formulation/discretisation.hpp"
#include "sources/excitation.hpp"
#include "sources/source.hpp"
#include "sources/source_load.hpp"

namespace tdbem {

/// The sources of one solver, integrated against the shape functions.
class RightHandSide final : public Excitation {
 public:
  explicit RightHandSide(std::shared_ptr<const Discretisation> discretisation);

  /// Adds a source, or throws and changes nothing if it does not fit the problem. It warns of one
  /// that has reached the body at t = 0, or is too sharp. It does not communicate.
  void add(const Context& context, const SharedSource& given);

  void integrate(const Context& context, Datum datum, Space space, int64_t first_step,
                 int64_t steps, std::span<double> moments) override;

  [[nodiscard]] int64_t available_steps() const override { return available_steps_; }

 private:
  struct SignedLoad {
    std::unique_ptr<SourceLoad> load;
    double sign;
  };

  const std::vector<Discretisation>& images_of_subdomain(int32_t index);

  std::shared_ptr<const Discretisation> discretisation_;
  /// For each subdomain that has had a wave. A wave's image acts on the surface as the wave itself
  /// does on the surface's image.
  std::map<int32_t, std::vector<Discretisation>> images_;
  std::vector<SharedSource> sources_;  ///< The loads refer to these.
  std::vector<SignedLoad> loads_;
  int64_t available_steps_ = std::numeric_limits<int64_t>::max();
};

}  // namespace tdbem

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "formulation/subdomains.hpp"
#include "potentials/potential.hpp"
#include "signals/filter.hpp"

namespace tdbem {

/// Some linear functions of the densities. See <tdbem/field.h> for each kind.
struct Traces {
  int64_t count = 0;
  LagBounds lags;                         ///< Holds those of all filters.
  std::function<Filter(int64_t)> filter;  ///< Computes that of a trace, on any thread.
  std::vector<Vec3> probes;               ///< Empty for the other kinds.
  std::string warning{};                  ///< Of probes that are not in the fluid.
  /// For probes and directions, bounds for the lags of each filter alone.
  std::vector<LagBounds> own_lags{};
  std::string doubt{};                ///< Of probes or directions that all lie behind a mirror.
  int64_t series = 0;                 ///< That the filters read in each step, if not the unknowns.
  std::vector<Vec3> directions{};     ///< Of length 1. Empty for the other kinds.
  std::vector<Location> locations{};  ///< Of the probes.
};

/// The discretisation must outlive the traces. For `faces`, see Potential.
Traces probe_traces(const Discretisation& discretisation, std::vector<Vec3> points,
                    Sampling sampling = Sampling::instant, const std::vector<bool>& faces = {});
Traces far_traces(const Discretisation& discretisation, std::vector<Vec3> directions,
                  Sampling sampling = Sampling::instant);
Traces face_mean_traces(const Discretisation& discretisation);
Traces surface_mean_trace(const Discretisation& discretisation);

}  // namespace tdbem

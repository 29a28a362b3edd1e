#pragma once

#include <tdbem/decomposition.h>

#include <array>
#include <cstdint>
#include <vector>

#include "decomposition/face_pairs.hpp"

namespace tdbem {

/// The apices that lead from P × Q down to a face.
struct ApexChain {
  std::array<FacePair, 4> apices{};  ///< For FacePairs::point.
  int count = 0;
  int singular = 0;    ///< The first so many have x = y.
  double heights = 1;  ///< The product of each apex's height over the next face.
};

/// The paper's conv(A, B). The apices are within the radius, and span the simplex A.
struct Hull {
  ApexChain chain;
  FacePair base;
  bool far = false;

  [[nodiscard]] tdbem_hull_type type() const;
};

enum class ApexRule : uint8_t {
  /// The closest vertices, if they are within the radius. It is the paper's, and makes few hulls.
  vertices_first,
  /// The closest points. Then r grows along every ray from an apex, which error control needs.
  closest_points
};

/// Overwrites `hulls` with the part of P × Q that reaches within a local radius.
void decompose(const FacePairs& pairs, double radius, ApexRule rule, std::vector<Hull>& hulls);

/// Splits `face` into pyramids with a common apex: calls `visit(facet, longer_chain)` for each
/// facet that does not contain the apex.
template <class Visit>
// NOLINTNEXTLINE(misc-no-recursion): a face has at most four dimensions to lose.
void for_each_pyramid(const FacePairs& pairs, FacePair face, FacePair apex, ApexChain chain,
                      const Visit& visit) {
  if (pairs.distances(apex).least == 0) ++chain.singular;
  // The set x = y has at most two dimensions, so a hull with more such apices has no volume.
  if (chain.singular > 3) return;
  chain.apices[chain.count++] = apex;
  const double heights = chain.heights;
  const PairPoint& point = pairs.point(apex);
  for (int i = 0; i < pairs.x().facet_count(face.x); ++i) {
    const int facet = pairs.x().facet(face.x, i);
    if (pairs.x().contains(facet, apex.x)) continue;
    chain.heights = heights * pairs.x().height(face.x, i, point.x);
    if (chain.heights > 0) visit(FacePair{facet, face.y}, chain);
  }
  for (int j = 0; j < pairs.y().facet_count(face.y); ++j) {
    const int facet = pairs.y().facet(face.y, j);
    if (pairs.y().contains(facet, apex.y)) continue;
    chain.heights = heights * pairs.y().height(face.y, j, point.y);
    if (chain.heights > 0) visit(FacePair{face.x, facet}, chain);
  }
}

}  // namespace tdbem

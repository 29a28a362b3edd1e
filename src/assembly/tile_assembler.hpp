#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "assembly/clusters.hpp"
#include "assembly/lag_sums.hpp"
#include "assembly/near_pairs.hpp"
#include "formulation/weak_form.hpp"
#include "integration/pair_integrator.hpp"

namespace tdbem {

/// The lags at which a pair of unknowns has entries; none at first.
struct LagRange {
  int32_t first = std::numeric_limits<int32_t>::max();
  int32_t last = std::numeric_limits<int32_t>::min();
  int64_t start = 0;  ///< Of its values, by rising lag.

  [[nodiscard]] bool empty() const { return last < first; }
  [[nodiscard]] int32_t length() const { return empty() ? 0 : last - first + 1; }
};

/// A tile M as it is assembled. It adds M + Mᵀ to the matrices. A cluster's tile with itself keeps
/// its upper triangle, and half of its diagonal.
struct Tile {
  int32_t rows = 0;
  int32_t columns = 0;
  std::vector<LagRange> ranges;  ///< [rows][columns]
  int64_t entries = 0;
  std::vector<double> values;
};

/// The integrator of a problem's elements, followed by each of their images.
PairIntegrator make_integrator(const Discretisation& discretisation, const WeakForm& form,
                               const Accuracy& accuracy);

/// What a local term gives to A_0 between two shape functions of an element.
double local_entry(const Term& term, const Wall& wall, const Element& element, bool same_shape);

/// Turns the integrals of pairs of elements into tiles. Each thread needs its own.
class TileAssembler {
 public:
  /// With `near`, it leaves out the other pairs, and counts on the fast history's window.
  TileAssembler(const Discretisation& discretisation, const WeakForm& form,
                PairIntegrator integrator, const Accuracy& accuracy,
                const NearPairs* near = nullptr);

  /// The ranges of a tile without its values. The result lasts until the next call.
  Tile& lay_out(const Cluster& rows, const Cluster& columns, int32_t image);

  /// The whole tile. It calls `poll`, which may throw, between short pieces of work.
  Tile& assemble(const Cluster& rows, const Cluster& columns, int32_t image,
                 const std::function<void()>& poll);

  /// Of each pair of elements in the last tile.
  [[nodiscard]] std::span<const RadiusRange> radii() const { return radii_; }

  [[nodiscard]] int64_t integrals() const { return integrals_; }
  [[nodiscard]] int64_t hulls() const { return hulls_; }

 private:
  /// A term, and the term of curls that adds to the same entries if there is one.
  struct Reader {
    Coupling coupling = Coupling::values;
    int row_slot = 0;
    int row_shapes = 1;
    int column_slot = 0;
    int column_shapes = 1;
    std::vector<TableTap> taps;
    std::vector<TableTap> curl_taps;
    std::vector<double> at_zero_distance;  ///< For a term without integrals, from lag 0 on.
  };

  /// What the terms need of an element of the tile, or of its image.
  struct Shapes {
    const int16_t* places;  ///< Of its slots, in Cluster::places.
    Vec3 normal;
    std::array<Vec3, 3> curls;  ///< Of its barycentric coordinates.
    bool has_monopole;
  };

  struct PairShapes {
    const Shapes* x;
    const Shapes* y;
  };

  void add_reader(const Term& term);
  void describe(const Cluster& cluster, const Image& image, std::vector<Shapes>& shapes) const;
  void list_pairs(const Cluster& rows, const Cluster& columns, int32_t image);
  void find_ranges();
  [[nodiscard]] LagRange& range_of(int row, int column);
  void pad(std::span<const double> integrals, RadiusRange radii);
  void scatter(size_t pair, std::span<const double> integrals);
  void add_local_term(const Reader& reader, size_t pair);
  template <int Rows, int Columns>
  void add_term(const Reader& reader, size_t pair);

  const Discretisation& discretisation_;
  const WeakForm& form_;
  PairIntegrator integrator_;
  PairIntegrator without_dipoles_;
  const NearPairs* near_;
  double radii_per_batch_;
  std::vector<Reader> readers_;
  int64_t integrals_ = 0;
  int64_t hulls_ = 0;

  Tile tile_;
  bool diagonal_ = false;
  Image image_;
  int32_t first_image_panel_ = 0;
  int64_t slots_ = 0;
  std::vector<Shapes> row_shapes_;
  std::vector<Shapes> column_shapes_;
  std::vector<PanelPair> pairs_;
  size_t first_with_dipoles_ = 0;  ///< Of the pairs. Those before it have no monopole.
  std::vector<PairShapes> shapes_;
  std::vector<RadiusRange> radii_;
  PairTable table_;
  std::vector<double> padded_;  ///< [integrand][radius]
  int64_t padded_radii_ = 0;
  std::vector<double> discarded_;  ///< The entries of constrained unknowns.
};

}  // namespace tdbem

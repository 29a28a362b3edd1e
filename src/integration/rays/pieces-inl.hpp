// The integration of one piece of a ray in each lane, into the bins of the radius.
#if defined(TDBEM_INTEGRATION_RAYS_PIECES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TDBEM_INTEGRATION_RAYS_PIECES_INL
#undef TDBEM_INTEGRATION_RAYS_PIECES_INL
#else
#define TDBEM_INTEGRATION_RAYS_PIECES_INL
#endif

#include "integration/rays/weights-inl.hpp"
#include "integration/simd/pair_sums-inl.hpp"
#include "quadrature/gauss.hpp"

HWY_BEFORE_NAMESPACE();
namespace tdbem::pairs::HWY_NAMESPACE {

/// On a piece, with one for its step.
constexpr int most_points = 9;

/// A floor for c, in steps. The weights that divide by c vanish with it, so any tiny one will do.
constexpr double least_miss = 0x1p-100;

/// A ray's label says which panel is its own, and how its edges run in each panel.
constexpr int ray_label(int own_panel, int own_corner, bool own_reversed, int other_corner,
                        bool other_reversed) {
  return 36 * own_panel + 6 * (2 * own_corner + (own_reversed ? 1 : 0)) + 2 * other_corner +
         (other_reversed ? 1 : 0);
}

/// For each label, where a ray's channels go among the pair's, in which x comes before y.
constexpr auto channel_places = [] {
  std::array<std::array<uint8_t, most_channels>, 72> places{};
  const auto corner = [](int code, int k) { return (code / 2 + (code % 2 == 0 ? k : 3 - k)) % 3; };
  for (int label = 0; label < 72; ++label) {
    const int own_panel = label / 36;
    for (int k = 0; k < 3; ++k) {
      const int own = corner(label / 6 % 6, k);
      places[label][dipole_channel(0, k)] = dipole_channel(own_panel, own);
      places[label][dipole_channel(1, k)] = dipole_channel(1 - own_panel, corner(label % 6, k));
      for (int m = 0; m < 3; ++m) {
        const int other = corner(label % 6, m);
        places[label][linear_channel(k, m)] =
            own_panel == 0 ? linear_channel(own, other) : linear_channel(other, own);
      }
    }
  }
  return places;
}();

/// What the rays of a batch of pairs add to. A bin holds, for each channel, what the points with
/// r in that bin give to the integral and its derivatives at the bin's upper radius:
/// [bin][channel][order].
struct Bins {
  double* values;
  int channels;
  const LineRule& rule;
};

/// A piece's points. Those of the rule come first, and then the step if any lane has one.
template <class Kind>
struct PiecePoints {
  using Point = RayPoint<Kind>;

  HWY_NOINLINE void find_shared(const Bins& bins, const V* ray, V start, V length, V step_weight) {
    find(bins, ray, start, length, step_weight);
  }

  HWY_INLINE void find(const Bins& bins, const V* HWY_RESTRICT ray, V start, V length,
                       V step_weight) {
    const V inverse_miss = splat(1) / (ray[Kind::miss_squared] + splat(least_miss * least_miss));
    const int rule_points = bins.rule.size();
    const int count = rule_points + (Kind::along == 2 && any(step_weight != splat(0)) ? 1 : 0);
    for (int point = 0; point < count; ++point) {
      const bool on_step = Kind::along == 2 && point == rule_points;
      const V u = on_step ? hn::IfThenElse(step_weight == splat(0), start, ray[Kind::step])
                          : hn::MulAdd(length, splat(bins.rule.nodes[point]), start);
      places[point] = Point::find_place(
          ray, u, on_step ? step_weight : length * splat(bins.rule.weights[point]));
    }
    const bool dipoles = bins.channels == most_channels;
    for (int point = 0; point < count; ++point)
      Point(ray, places[point])
          .find_weights(inverse_miss, dipoles, point == rule_points, weights[point]);
    points = count;
  }

  int points;
  typename Point::Place places[most_points];
  typename Point::Weights weights[most_points];
};

/// One channel's orders. Its weights at successive points are `stride` apart.
template <int Lowering, int Terms, int Orders>
HWY_INLINE void sum_over_points(int points, const V* weights, size_t stride,
                                const V (*powers)[Orders], V* sums) {
  V sum[Orders];
  for (int n = 0; n < Orders; ++n) sum[n] = splat(0);
  for (int point = 0; point < points; ++point, weights += stride) {
    HWY_UNROLL(8)
    for (int q = 0; q < Terms; ++q) {
      HWY_UNROLL(8)
      for (int n = Lowering + q; n < Orders; ++n)
        sum[n] = hn::MulAdd(weights[q], powers[point][n - Lowering - q], sum[n]);
    }
  }
  for (int n = 0; n < Orders; ++n) sums[n] = sum[n];
}

template <int Lowering, int Terms, int Orders>
HWY_NOINLINE void sum_over_points_shared(int points, const V* weights, size_t stride,
                                         const V (*powers)[Orders], V* sums) {
  sum_over_points<Lowering, Terms>(points, weights, stride, powers, sums);
}

/// `Orders` is the count of E_n in a bin.
template <class Kind, int Orders>
class PieceIntegrator {
 public:
  using Ray = V[Kind::count];

  /// Integrates up to the end of the bin, of the ray, or of the rule's reach.
  HWY_INLINE static void advance(const Bins& bins, Ray& ray, int used) {
    const V start = ray[Kind::position];
    const V radius = hn::Min(ray[Kind::radius], ray[Kind::cover]);
    const V crossing = hn::IfThenElse(
        ray[Kind::radius] < ray[Kind::cover],
        hn::Sqrt(hn::Max(hn::MulSub(radius, radius, ray[Kind::miss_squared]), splat(0))),
        ray[Kind::end]);
    const V reach = hn::MulAdd(ray[Kind::stride], hn::Max(start, ray[Kind::pole]), start);
    const V stop = hn::Max(start, hn::Min(hn::Min(ray[Kind::end], reach), crossing));

    if constexpr (Kind::real) {
      V sums[1][Orders];
      integrate_real_piece(bins.rule, ray, start, stop - start, radius, sums[0]);
      add_to_bins<0, 1>(bins, ray, sums, used);
    } else {
      integrate_piece(bins, ray, start, stop - start, take_step(ray, start, stop), radius, used);
    }

    const V crossed = hn::IfThenElseZero(stop >= crossing, splat(1));
    ray[Kind::position] = stop;
    ray[Kind::radius] = ray[Kind::radius] + crossed;
    ray[Kind::bin] = ray[Kind::bin] + crossed;
  }

 private:
  /// Calls cost a tenth of the time, and inlining them all would double the time to compile.
  static constexpr bool inlined = !Kind::weighted || (Kind::along == 1 && Orders == 6);

  /// The weight of the ray's step, for the first piece that holds it.
  HWY_INLINE static V take_step(Ray& ray, V start, V stop) {
    if constexpr (Kind::along == 1) {
      return splat(0);
    } else {
      const Mask held = hn::And(start <= ray[Kind::step], ray[Kind::step] <= stop);
      const V weight = hn::IfThenElseZero(held, splat(0.5) * ray[Kind::step_sign]);
      ray[Kind::step_sign] = hn::IfThenZeroElse(held, ray[Kind::step_sign]);
      return weight;
    }
  }

  HWY_INLINE static void integrate_real_piece(const LineRule& rule, const Ray& ray, V start,
                                              V length, V radius, V* sums) {
    for (int n = 0; n < Orders; ++n) sums[n] = splat(0);
    for (int point = 0; point < rule.size(); ++point) {
      const V u = hn::MulAdd(length, splat(rule.nodes[point]), start);
      const V u_squared = u * u;
      const V depth = radius - hn::Sqrt(u_squared + ray[Kind::miss_squared]);
      const V weight = real_weight<Kind>(ray, u_squared, length * splat(rule.weights[point]));
      sums[0] = sums[0] + weight;
      V power = depth;
      for (int n = 1; n < Orders; ++n, power = power * depth)
        sums[n] = hn::MulAdd(weight, power, sums[n]);
    }
    double factorial = 2;
    for (int n = 2; n < Orders; factorial *= ++n) sums[n] = sums[n] * splat(1 / factorial);
  }

  struct Piece : PiecePoints<Kind> {
    V powers[most_points][Orders];  ///< E_n
  };

  HWY_INLINE static void integrate_piece(const Bins& bins, const Ray& ray, V start, V length,
                                         V step_weight, V radius, int used) {
    Piece piece;
    if constexpr (inlined)
      piece.find(bins, ray, start, length, step_weight);
    else
      piece.find_shared(bins, ray, start, length, step_weight);
    for (int point = 0; point < piece.points; ++point) {
      V* power = piece.powers[point];
      power[0] = splat(1);
      for (int n = 1; n < Orders; ++n)
        power[n] = power[n - 1] * ((radius - piece.places[point].r) * splat(1.0 / n));
    }
    constexpr int first_dipole = dipole_channel(0, 0);
    V sums[Kind::weighted ? most_channels : 1][Orders];
    sum_channel<0>(piece, sums[0]);
    if constexpr (Kind::weighted) sum_linear_channels(piece, sums);
    add_to_bins<0, Kind::weighted ? first_dipole : 1>(bins, ray, sums, used);
    if constexpr (Kind::weighted) {
      if (bins.channels != most_channels) return;
      sum_partition<first_dipole>(piece, sums);
      sum_partition<dipole_channel(1, 0)>(piece, sums);
      add_to_bins<first_dipole, most_channels>(bins, ray, sums, used);
    }
  }

  template <int Channel>
  HWY_INLINE static void sum_channel(const Piece& piece, V* sums) {
    constexpr ChannelShape shape = channel_shapes<Kind>[Channel];
    constexpr size_t stride = sizeof(piece.weights[0]) / sizeof(V);
    const V* weights = piece.weights[0][Channel];
    if constexpr (inlined)
      sum_over_points<shape.lowering, shape.terms>(piece.points, weights, stride, piece.powers,
                                                   sums);
    else
      sum_over_points_shared<shape.lowering, shape.terms>(piece.points, weights, stride,
                                                          piece.powers, sums);
  }

  /// Three channels from `First` on, for the weights 1, along and across, as barycentric ones.
  template <int First>
  HWY_INLINE static void sum_partition(const Piece& piece, V (*sums)[Orders]) {
    if constexpr (First == linear_channel(0, 0)) {
      // That is the constant's channel at a higher order.
      constexpr int lowering = channel_shapes<Kind>[First].lowering;
      for (int n = 0; n < Orders; ++n)
        sums[First][n] = n < lowering ? splat(0) : sums[0][n - lowering];
    } else {
      sum_channel<First>(piece, sums[First]);
    }
    sum_channel<First + 1>(piece, sums[First + 1]);
    sum_channel<First + 2>(piece, sums[First + 2]);
    for (int n = 0; n < Orders; ++n) complete_partition(&sums[First][n], Orders);
  }

  HWY_INLINE static void sum_linear_channels(const Piece& piece, V (*sums)[Orders]) {
    sum_partition<linear_channel(0, 0)>(piece, sums);
    sum_partition<linear_channel(1, 0)>(piece, sums);
    sum_partition<linear_channel(2, 0)>(piece, sums);
    for (int k = 0; k < 3; ++k)
      for (int n = 0; n < Orders; ++n)
        complete_partition(&sums[linear_channel(0, k)][n], 3 * Orders);
  }

  /// A channel's orders by lane: four at a time, and then any two that are left.
  struct ByLane {
    HWY_ALIGN double values[Orders * lanes];

    HWY_INLINE void transpose(const V* sums) {
      for (int n = 0; n + 4 <= Orders; n += 4)
        hn::StoreInterleaved4(sums[n], sums[n + 1], sums[n + 2], sums[n + 3], Tag(),
                              values + n * lanes);
      if constexpr (Orders % 4 != 0)
        hn::StoreInterleaved2(sums[Orders - 2], sums[Orders - 1], Tag(),
                              values + (Orders - 2) * lanes);
    }

    HWY_INLINE void add_to(double* target, size_t lane) const {
      for (int n = 0; n + 4 <= Orders; n += 4) add_orders<4>(n, target, lane);
      if constexpr (Orders % 4 != 0) add_orders<2>(Orders - 2, target, lane);
    }

    template <int Width>
    HWY_INLINE void add_orders(int first, double* target, size_t lane) const {
      const hn::CappedTag<double, Width> group;
      const double* source = values + first * lanes + lane * Width;
      for (size_t n = 0; n < Width; n += hn::Lanes(group))
        hn::StoreU(hn::LoadU(group, target + first + n) + hn::Load(group, source + n), group,
                   target + first + n);
    }
  };

  /// Adds the channels from `First` to before `End`.
  template <int First, int End>
  HWY_INLINE static void add_to_bins(const Bins& bins, const Ray& ray, const V (*sums)[Orders],
                                     int used) {
    HWY_ALIGN int64_t offsets[lanes];
    HWY_ALIGN int64_t labels[lanes] = {};
    store_whole_numbers(ray[Kind::bin] * splat(bins.channels * Orders), offsets);
    if constexpr (Kind::weighted) store_whole_numbers(ray[Kind::label], labels);
    ByLane channels[End - First];
    for (int k = First; k < End; ++k) channels[k - First].transpose(sums[k]);
    for (int lane = 0; lane < used; ++lane) {
      double* const bin = bins.values + offsets[lane];
      const auto& places = channel_places[labels[lane]];
      HWY_UNROLL(10)
      for (int k = First; k < End; ++k)
        channels[k - First].add_to(bin + (k == 0 ? 0 : size_t{Orders} * places[k]), lane);
    }
  }

  HWY_INLINE static void store_whole_numbers(V numbers, int64_t* target) {
    const V shifter = splat(0x1p52);
    hn::Store(hn::BitCast(IntegerTag(), numbers + shifter) - hn::BitCast(IntegerTag(), shifter),
              IntegerTag(), target);
  }
};

}  // namespace tdbem::pairs::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

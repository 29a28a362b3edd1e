#include "assembly/tile_assembler.hpp"

#include <algorithm>
#include <cmath>

#include "formulation/images.hpp"
#include "support/error.hpp"

namespace tdbem {
namespace {

// A batch of pairs has about this many integrals, which takes well under a second.
constexpr double integrals_per_batch = 1 << 17;
constexpr double quadratures_per_batch = 1 << 8;

int shape_count(Space space) { return space == Space::p1 ? 3 : 1; }

int first_slot(const std::vector<Component>& components, int component) {
  int slot = 0;
  for (int before = 0; before < component; ++before) slot += shape_count(components[before].space);
  return slot;
}

/// The integral of a local coupling over an element, between two of its shape functions.
double local_factor(Coupling coupling, const Wall& wall, const Element& element, bool same_shape) {
  if (wall.passage != Passage::none)
    return wall.passage == Passage::mouth && coupling == Coupling::asymmetry ? element.area / 3 : 0;
  const double front = wall.front;
  const double back = wall.back;
  const double mean = (front + back) / 2;
  if (coupling == Coupling::impedance) return element.area / mean;
  if (coupling == Coupling::asymmetry) return (front - back) / mean * element.area / 6;
  return front == 0 ? 0 : front * (back / mean) * element.area / (same_shape ? 6 : 12);
}

double at_zero_distance(const TimeKernel& kernel, int lag) {
  double value = 0;
  for (const Tap& tap : kernel)
    if (lag + tap.shift > 0) value += tap.weight * std::pow(lag + tap.shift, tap.degree);
  return value;
}

/// The surface curl of a barycentric coordinate is minus this, over twice the area.
Vec3 opposite_side(const Element& triangle, int corner) {
  return triangle.corners[(corner + 2) % 3] - triangle.corners[(corner + 1) % 3];
}

/// Takes `count` integrals of each degree one radius further, where they are polynomials in R.
/// Successive integrals are `stride` apart.
void advance_powers(double* last, int degree, int count, int64_t stride) {
  const int64_t next = count * stride;
  for (int i = 0; i < count; ++i, last += stride) {
    if (degree >= 0) last[1] = last[0];
    if (degree >= 1) last[next + 1] = last[next] + last[0];
    if (degree >= 2) last[2 * next + 1] = last[2 * next] + 2 * last[next] + last[0];
  }
}

}  // namespace

double local_entry(const Term& term, const Wall& wall, const Element& element, bool same_shape) {
  return local_factor(term.coupling, wall, element, same_shape) * at_zero_distance(term.kernel, 0);
}

PairIntegrator make_integrator(const Discretisation& discretisation, const WeakForm& form,
                               const Accuracy& accuracy) {
  std::vector<Polygon> panels;
  panels.reserve(discretisation.images.size() * discretisation.elements.size());
  for (const Image& image : discretisation.images)
    for (const Element& element : discretisation.elements)
      panels.push_back(image_of(element, image).corners);
  return {std::move(panels), discretisation.problem.step_length(), form.integrands, accuracy};
}

TileAssembler::TileAssembler(const Discretisation& discretisation, const WeakForm& form,
                             PairIntegrator integrator, const Accuracy& accuracy,
                             const NearPairs* near)
    : discretisation_(discretisation),
      form_(form),
      integrator_(near == nullptr ? std::move(integrator) : integrator.windowed(near->reach())),
      without_dipoles_(integrator_.without_dipoles()),
      near_(near),
      radii_per_batch_(accuracy.pyramids_only || accuracy.order > 0
                           ? quadratures_per_batch
                           : integrals_per_batch / form.integrands.count()) {
  for (const Term& term : form.terms) add_reader(term);
}

void TileAssembler::add_reader(const Term& term) {
  const std::vector<Component>& components = discretisation_.components;
  const Integrands& integrands = form_.integrands;
  Reader reader;
  reader.coupling = term.coupling;
  reader.row_slot = first_slot(components, term.row);
  reader.row_shapes = shape_count(components[term.row].space);
  reader.column_slot = first_slot(components, term.column);
  reader.column_shapes = shape_count(components[term.column].space);
  const auto first_integrand = [&](int degree) {
    if (term.coupling == Coupling::dipole_x) return integrands.dipole_x(0);
    if (term.coupling == Coupling::dipole_y) return integrands.dipole_y(0);
    if (term.coupling == Coupling::curls || reader.row_shapes == 1)
      return Integrands::constant(degree);
    return integrands.linear(degree, 0, 0);
  };
  if (is_local(term.coupling)) {
    for (int lag = 0; lag < -form_.lowest_shift; ++lag)
      reader.at_zero_distance.push_back(at_zero_distance(term.kernel, lag));
  } else {
    for (const Tap& tap : term.kernel)
      reader.taps.push_back(
          {tap.shift - form_.lowest_shift, first_integrand(tap.degree), tap.weight});
  }
  if (term.coupling != Coupling::curls) return readers_.push_back(std::move(reader));
  if (readers_.empty() || readers_.back().coupling != Coupling::normals)
    fail(TDBEM_ERROR_INTERNAL, "a term of curls must follow one of normals");
  readers_.back().curl_taps = std::move(reader.taps);
}

void TileAssembler::describe(const Cluster& cluster, const Image& image,
                             std::vector<Shapes>& shapes) const {
  const bool has_curls = !readers_.front().curl_taps.empty();
  shapes.resize(cluster.elements.size());
  for (int64_t k = 0; k < std::ssize(shapes); ++k) {
    const Element& element = discretisation_.elements[cluster.elements[k]];
    Shapes& own = shapes[k];
    own.places = &cluster.places[k * slots_];
    own.normal = image.of_direction(element.normal);
    const double scale = (image.reverses_winding() ? 0.5 : -0.5) / element.area;
    for (int a = 0; has_curls && a < 3; ++a)
      own.curls[a] = scale * image.of_direction(opposite_side(element, a));
    own.has_monopole = form_.integrands.dipoles && own.places[slots_ - 1] >= 0;
  }
}

void TileAssembler::list_pairs(const Cluster& rows, const Cluster& columns, int32_t image) {
  diagonal_ = &rows == &columns;
  image_ = discretisation_.images[image];
  first_image_panel_ = image * static_cast<int32_t>(discretisation_.elements.size());
  tile_.rows = static_cast<int32_t>(rows.unknowns.size());
  tile_.columns = static_cast<int32_t>(columns.unknowns.size());
  pairs_.clear();
  shapes_.clear();
  first_with_dipoles_ = 0;
  if (rows.elements.empty()) return;
  slots_ = rows.slots();
  describe(rows, discretisation_.images.front(), row_shapes_);
  describe(columns, image_, column_shapes_);
  const auto append = [&](bool dipoles) {
    for (int64_t x = 0; x < std::ssize(rows.elements); ++x) {
      for (int64_t y = diagonal_ ? x : 0; y < std::ssize(columns.elements); ++y) {
        const PairShapes shapes{&row_shapes_[x], &column_shapes_[y]};
        if ((shapes.x->has_monopole || shapes.y->has_monopole) != dipoles) continue;
        const PanelPair pair{rows.elements[x], first_image_panel_ + columns.elements[y]};
        if (near_ != nullptr && !near_->holds(pair.x, pair.y)) continue;
        pairs_.push_back(pair);
        shapes_.push_back(shapes);
      }
    }
  };
  append(false);
  first_with_dipoles_ = pairs_.size();
  if (form_.integrands.dipoles) append(true);
}

LagRange& TileAssembler::range_of(int row, int column) {
  if (diagonal_ && row > column) std::swap(row, column);
  return tile_.ranges[row * tile_.columns + column];
}

void TileAssembler::find_ranges() {
  tile_.ranges.assign(tile_.rows * tile_.columns, LagRange{});
  for (size_t pair = 0; pair < pairs_.size(); ++pair) {
    const int32_t first = form_.first_lag(radii_[pair]);
    const int32_t last = form_.last_lag(radii_[pair]);
    for (const int row : std::span(shapes_[pair].x->places, slots_)) {
      for (const int column : std::span(shapes_[pair].y->places, slots_)) {
        if (row < 0 || column < 0) continue;
        LagRange& range = range_of(row, column);
        range.first = std::min(range.first, first);
        range.last = std::max(range.last, last);
      }
    }
  }
  tile_.entries = 0;
  for (LagRange& range : tile_.ranges) {
    range.start = tile_.entries;
    tile_.entries += range.length();
  }
}

Tile& TileAssembler::lay_out(const Cluster& rows, const Cluster& columns, int32_t image) {
  list_pairs(rows, columns, image);
  radii_.resize(pairs_.size());
  integrator_.find_ranges(pairs_, radii_);
  find_ranges();
  return tile_;
}

Tile& TileAssembler::assemble(const Cluster& rows, const Cluster& columns, int32_t image,
                              const std::function<void()>& poll) {
  const double radii_per_pair = rows.mean_width + columns.mean_width + 1;
  const auto batch = static_cast<size_t>(std::ceil(radii_per_batch_ / radii_per_pair));
  list_pairs(rows, columns, image);
  const auto end_of_batch = [&](size_t first) {
    return std::min(first + batch,
                    first < first_with_dipoles_ ? first_with_dipoles_ : pairs_.size());
  };
  const auto integrate_batch = [&](size_t first) {
    poll();
    (first < first_with_dipoles_ ? without_dipoles_ : integrator_)
        .integrate(std::span(pairs_).first(end_of_batch(first)).subspan(first), table_);
  };
  integrate_batch(0);
  radii_ = table_.ranges;
  radii_.resize(pairs_.size());
  integrator_.find_ranges(std::span(pairs_).subspan(end_of_batch(0)),
                          std::span(radii_).subspan(end_of_batch(0)));
  find_ranges();
  tile_.values.assign(tile_.entries + lag_sum_overrun, 0.0);

  for (size_t first = 0; first < pairs_.size(); first = end_of_batch(first)) {
    if (first > 0) integrate_batch(first);
    hulls_ += table_.hulls;
    for (size_t pair = 0; pair < table_.ranges.size(); ++pair) {
      const RadiusRange radii = table_.ranges[pair];
      if (radii.first != radii_[first + pair].first || radii.last != radii_[first + pair].last)
        fail(TDBEM_ERROR_INTERNAL, "a pair's radii changed between layout and integration");
      integrals_ += radii.count();
      scatter(first + pair, table_.of(pair));
    }
  }
  tile_.values.resize(tile_.entries);
  return tile_;
}

/// Fills `padded_` with a pair's integrals at every radius that its entries read: zero before its
/// radii, and continued as polynomials after it.
void TileAssembler::pad(std::span<const double> integrals, RadiusRange radii) {
  const Integrands& integrands = table_.integrands;
  const int width = integrands.count();
  const int reach = form_.highest_shift - form_.lowest_shift;
  const int count = radii.count();
  if (const int64_t needed = count + 2 * reach + lag_sum_overrun; padded_radii_ < needed) {
    // The leading zeros are never overwritten. An odd length spreads the rows over the cache.
    padded_radii_ = 2 * needed + 1;
    padded_.assign(padded_radii_ * form_.integrands.count(), 0.0);
    discarded_.resize(padded_radii_);
  }
  const int64_t stride = padded_radii_;
  transpose_table(integrals, width, &padded_[reach], stride);
  double* last = &padded_[reach + count - 1];
  for (int radius = radii.last; radius < radii.last + reach - 1; ++radius, ++last) {
    advance_powers(last, integrands.constant_degree, 1, stride);
    if (integrands.linear_degree >= 0)
      advance_powers(last + integrands.linear(0, 0, 0) * stride, integrands.linear_degree, 9,
                     stride);
    for (int dipole = integrands.dipole_y(0); dipole < width; ++dipole)
      last[dipole * stride + 1] = last[dipole * stride] + last[dipole * stride] / radius;
  }
}

void TileAssembler::scatter(size_t pair, std::span<const double> integrals) {
  pad(integrals, radii_[pair]);
  for (const Reader& reader : readers_) {
    if (is_local(reader.coupling)) {
      if (pairs_[pair].x == pairs_[pair].y) add_local_term(reader, pair);
    } else if (reader.row_shapes == 3 && reader.column_shapes == 3) {
      add_term<3, 3>(reader, pair);
    } else if (reader.row_shapes == 3) {
      add_term<3, 1>(reader, pair);
    } else if (reader.column_shapes == 3) {
      add_term<1, 3>(reader, pair);
    } else {
      add_term<1, 1>(reader, pair);
    }
  }
}

void TileAssembler::add_local_term(const Reader& reader, size_t pair) {
  const Element& element = discretisation_.elements[pairs_[pair].x];
  const int16_t* places = shapes_[pair].x->places;
  for (int a = 0; a < reader.row_shapes; ++a) {
    for (int b = 0; b < reader.column_shapes; ++b) {
      const int row = places[reader.row_slot + a];
      const int column = places[reader.column_slot + b];
      if (row < 0 || column < 0) continue;
      const LagRange& range = range_of(row, column);
      // The transpose supplies the other half.
      const double half =
          local_factor(reader.coupling, discretisation_.walls[element.face], element, a == b) / 2;
      for (int lag = 0; lag < std::ssize(reader.at_zero_distance); ++lag)
        tile_.values[range.start + lag - range.first] += half * reader.at_zero_distance[lag];
    }
  }
}

template <int Rows, int Columns>
void TileAssembler::add_term(const Reader& reader, size_t pair) {
  const Shapes& x = *shapes_[pair].x;
  const Shapes& y = *shapes_[pair].y;
  const int16_t* rows = x.places + reader.row_slot;
  const int16_t* columns = y.places + reader.column_slot;
  if ((Rows == 1 && *rows < 0) || (Columns == 1 && *columns < 0)) return;
  const int32_t first_lag = form_.first_lag(radii_[pair]);
  const int32_t lags = form_.last_lag(radii_[pair]) - first_lag + 1;
  // The transpose supplies the other half of an element's pair with itself, or with its image.
  const double share =
      image_.sign * (pairs_[pair].x == pairs_[pair].y - first_image_panel_ ? 0.5 : 1);
  const double scale =
      reader.coupling == Coupling::normals ? share * dot(x.normal, y.normal) : share;

  constexpr int count = Rows * Columns;
  std::array<double*, count> entries;
  std::array<double, count> curls{};
  const bool is_reversed = image_.reverses_winding();
  for (int k = 0; k < count; ++k) {
    const int a = k / Columns;
    const int b = is_reversed ? (Columns - k % Columns) % Columns : k % Columns;
    entries[k] = discarded_.data();
    if (rows[a] < 0 || columns[b] < 0) continue;
    const LagRange& range = range_of(rows[a], columns[b]);
    entries[k] = &tile_.values[range.start + (first_lag - range.first)];
    if (count == 9) curls[k] = share * dot(x.curls[a], y.curls[b]);
  }

  add_lag_sums({padded_.data(), padded_radii_, lags, reader.taps, scale, reader.curl_taps,
                curls.data(), entries});
}

}  // namespace tdbem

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

/// Takes `width` integrals of each degree one step further, where they are polynomials in R.
void advance_powers(const double* before, double* after, int degree, int width) {
  for (int i = 0; i < width; ++i) {
    if (degree >= 0) after[i] = before[i];
    if (degree >= 1) after[width + i] = before[width + i] + before[i];
    if (degree >= 2)
      after[2 * width + i] = before[2 * width + i] + 2 * before[width + i] + before[i];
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
      integrator_(std::move(integrator)),
      near_(near),
      radii_per_batch_(accuracy.pyramids_only || accuracy.order > 0
                           ? quadratures_per_batch
                           : integrals_per_batch / form.integrands.count()) {
  for (const Term& term : form.terms) readers_.push_back(make_reader(term));
}

TileAssembler::Reader TileAssembler::make_reader(const Term& term) const {
  const std::vector<Component>& components = discretisation_.components;
  const Integrands& integrands = form_.integrands;
  Reader reader;
  reader.coupling = term.coupling;
  reader.row_slot = first_slot(components, term.row);
  reader.row_shapes = shape_count(components[term.row].space);
  reader.column_slot = first_slot(components, term.column);
  reader.column_shapes = shape_count(components[term.column].space);
  if (is_local(term.coupling)) {
    for (int lag = 0; lag < -form_.lowest_shift; ++lag)
      reader.at_zero_distance.push_back(at_zero_distance(term.kernel, lag));
    return reader;
  }
  const auto place = [&](int degree, int a, int b) {
    if (term.coupling == Coupling::dipole_x) return integrands.dipole_x(a);
    if (term.coupling == Coupling::dipole_y) return integrands.dipole_y(b);
    if (term.coupling == Coupling::curls || reader.row_shapes == 1)
      return Integrands::constant(degree);
    return integrands.linear(degree, a, b);
  };
  reader.row_stride = place(0, 1, 0) - place(0, 0, 0);
  reader.column_stride = place(0, 0, 1) - place(0, 0, 0);
  for (const Tap& tap : term.kernel)
    reader.reads.push_back(
        {(tap.shift - form_.lowest_shift) * integrands.count() + place(tap.degree, 0, 0),
         tap.weight});
  return reader;
}

void TileAssembler::list_pairs(const Cluster& rows, const Cluster& columns, int32_t image) {
  diagonal_ = &rows == &columns;
  image_ = discretisation_.images[image];
  first_image_panel_ = image * static_cast<int32_t>(discretisation_.elements.size());
  tile_.rows = static_cast<int32_t>(rows.unknowns.size());
  tile_.columns = static_cast<int32_t>(columns.unknowns.size());
  pairs_.clear();
  places_.clear();
  if (rows.elements.empty()) return;
  slots_ = rows.slots();
  for (int64_t x = 0; x < std::ssize(rows.elements); ++x) {
    for (int64_t y = diagonal_ ? x : 0; y < std::ssize(columns.elements); ++y) {
      const PanelPair pair{rows.elements[x], first_image_panel_ + columns.elements[y]};
      if (near_ != nullptr && !near_->holds(pair.x, pair.y)) continue;
      pairs_.push_back(pair);
      places_.push_back({&rows.places[x * slots_], &columns.places[y * slots_]});
    }
  }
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
    for (const int row : std::span(places_[pair].rows, slots_)) {
      for (const int column : std::span(places_[pair].columns, slots_)) {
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
  const bool one_batch = pairs_.size() <= batch;
  if (one_batch) {
    poll();
    integrator_.integrate(pairs_, table_);
    radii_ = table_.ranges;
  } else {
    radii_.resize(pairs_.size());
    integrator_.find_ranges(pairs_, radii_);
  }
  find_ranges();
  tile_.values.assign(tile_.entries, 0.0);

  for (size_t first = 0; first < pairs_.size(); first += batch) {
    const size_t count = std::min(batch, pairs_.size() - first);
    if (!one_batch) {
      poll();
      integrator_.integrate(std::span(pairs_).subspan(first, count), table_);
    }
    hulls_ += table_.hulls;
    for (size_t pair = 0; pair < count; ++pair) {
      const RadiusRange radii = table_.ranges[pair];
      if (radii.first != radii_[first + pair].first || radii.last != radii_[first + pair].last)
        fail(TDBEM_ERROR_INTERNAL, "a pair's radii changed between layout and integration");
      integrals_ += radii.count();
      scatter(first + pair, table_.of(pair));
    }
  }
  return tile_;
}

/// A pair's integrals at every radius that its entries read: zero before its radii, and continued
/// as polynomials after it.
const double* TileAssembler::pad(std::span<const double> integrals, RadiusRange radii) {
  const Integrands& integrands = form_.integrands;
  const int width = integrands.count();
  const int reach = form_.highest_shift - form_.lowest_shift;
  const size_t size = integrals.size() + (2 * reach - 1) * width;
  // The leading zeros are never overwritten.
  if (padded_.size() < size) padded_.resize(size);
  double* after = std::ranges::copy(integrals, &padded_[reach * width]).out;
  for (int radius = radii.last; radius < radii.last + reach - 1; ++radius, after += width) {
    const double* before = after - width;
    const int linear = integrands.linear(0, 0, 0);
    advance_powers(before, after, integrands.constant_degree, 1);
    advance_powers(before + linear, after + linear, integrands.linear_degree, 9);
    for (int dipole = integrands.dipole_y(0); dipole < width; ++dipole)
      after[dipole] = before[dipole] + before[dipole] / radius;
  }
  return padded_.data();
}

double TileAssembler::factor(Coupling coupling, PanelPair pair, int a, int b) const {
  const Element& x = discretisation_.elements[pair.x];
  const Element& y = discretisation_.elements[pair.y - first_image_panel_];
  if (is_local(coupling)) return local_factor(coupling, discretisation_.walls[x.face], x, a == b);
  switch (coupling) {
    case Coupling::normals: return dot(x.normal, image_.of_direction(y.normal));
    case Coupling::curls:
      return dot(opposite_side(x, a), image_.of_direction(opposite_side(y, b))) /
             ((image_.reverses_winding() ? -4 : 4) * x.area * y.area);
    default: return 1;
  }
}

void TileAssembler::scatter(size_t pair, std::span<const double> integrals) {
  const double* padded = pad(integrals, radii_[pair]);
  const int64_t width = form_.integrands.count();
  const int32_t first_lag = form_.first_lag(radii_[pair]);
  const int32_t lags = form_.last_lag(radii_[pair]) - first_lag + 1;
  const bool self = pairs_[pair].x == pairs_[pair].y;
  // The transpose supplies the other half of an element's pair with itself, or with its image.
  const double share =
      image_.sign * (pairs_[pair].x == pairs_[pair].y - first_image_panel_ ? 0.5 : 1);
  const bool is_reversed = image_.reverses_winding();
  for (const Reader& reader : readers_) {
    if (is_local(reader.coupling) && !self) continue;
    for (int a = 0; a < reader.row_shapes; ++a) {
      for (int b = 0; b < reader.column_shapes; ++b) {
        const int row = places_[pair].rows[reader.row_slot + a];
        const int column = places_[pair].columns[reader.column_slot + b];
        if (row < 0 || column < 0) continue;
        const LagRange& range = range_of(row, column);
        double* entries = &tile_.values[range.start + (first_lag - range.first)];
        const double scale = share * factor(reader.coupling, pairs_[pair], a, b);
        for (int lag = 0; lag < std::ssize(reader.at_zero_distance); ++lag)
          entries[lag - first_lag] += scale * reader.at_zero_distance[lag];
        const double* source =
            padded + a * reader.row_stride + (is_reversed ? (3 - b) % 3 : b) * reader.column_stride;
        for (int lag = 0; lag < lags; ++lag, source += width) {
          double sum = 0;
          for (const auto& [place, weight] : reader.reads) sum += weight * source[place];
          entries[lag] += scale * sum;
        }
      }
    }
  }
}

}  // namespace tdbem

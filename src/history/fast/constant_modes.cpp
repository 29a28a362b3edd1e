#include "history/fast/constant_modes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "history/fast/moment_products.hpp"

namespace tdbem {
namespace {

/// For each unit of area, a stiffness that exceeds what single precision leaves of the row sums.
constexpr double rounding_stiffness = 1e-7;

}  // namespace

int32_t count_constant_jumps(const Discretisation& discretisation) {
  int32_t count = 0;
  for (const auto& [front, back] : discretisation.nodes.constant_jumps)
    count = std::max({count, front.number + 1, back.number + 1});
  return count;
}

ConstantModes::ConstantModes(const Discretisation& discretisation, const FarPart& far)
    : far_(far),
      grid_width_(std::ranges::max(far.parameters.axes, {}, &GridAxis::width).width +
                  stencil_width),
      jumps_(discretisation.nodes.constant_jumps),
      areas_(jumps_.size()),
      surfaces_(count_constant_jumps(discretisation)),
      own_sums_(jumps_.size()),
      diagonal_(jumps_.size()),
      couplings_(surfaces_.size()) {
  const double spacing = far.parameters.spacing;
  for (const Element& element : discretisation.elements)
    for (const int32_t node : element.nodes) areas_[node] += element.area / spacing / spacing / 3;
  for (int32_t node = 0; node < std::ssize(jumps_); ++node) {
    for (const ConstantJump& jump : jumps_[node]) {
      if (jump.number < 0) continue;
      surfaces_[jump.number].nodes.push_back(node);
      surfaces_[jump.number].area += areas_[node];
    }
  }
}

int ConstantModes::side_of(int32_t node, int32_t surface) const {
  return jumps_[node][0].number == surface ? 0 : jumps_[node][1].number == surface ? 1 : -1;
}

void ConstantModes::add_entry(int32_t row, int32_t column, double moment_0, double moment_1) {
  for (const auto& [surface, sign] : jumps_[column]) {
    if (surface < 0) continue;
    if (const int side = side_of(row, surface); side >= 0) {
      own_sums_[row][side][0] += sign * moment_0;
      own_sums_[row][side][1] += sign * moment_1;
    } else {
      surfaces_[surface].foreign.push_back({row, {sign * moment_0, sign * moment_1}});
    }
  }
}

std::span<const ConstantModes::RowSums> ConstantModes::find_diagonal(const Context& context) {
  if (surfaces_.empty()) return diagonal_;
  std::optional<MomentProducts> products;
  std::vector<float> constant;
  std::array<std::vector<double>, moment_count> moments;
  far_.processes.collectively([&] {
    products.emplace(far_, context);
    constant.resize(far_.unknowns);
    for (std::vector<double>& sums : moments) sums.resize(far_.unknowns);
  });
  Progress progress(context, "correction");
  for (int32_t index = 0; index < std::ssize(surfaces_); ++index) {
    far_.processes.collectively(
        [&] { progress.report(index / static_cast<double>(surfaces_.size())); });
    const Surface& surface = surfaces_[index];
    std::ranges::fill(constant, 0.0F);
    for (const int32_t node : surface.nodes)
      constant[node] = jumps_[node][side_of(node, index)].sign;
    products->multiply(constant, {moments[0], moments[1]});
    for (int moment = 0; moment < moment_count; ++moment) {
      std::vector<double>& sums = moments[moment];
      for (const int32_t node : surface.nodes)
        sums[node] += own_sums_[node][side_of(node, index)][moment];
      for (const ForeignEntry& entry : surface.foreign) sums[entry.row] += entry.moments[moment];
      far_.processes.sum(sums);
      take_row_sums(index, moment, sums);
    }
  }
  far_.processes.collectively([&] {
    for (int moment = 0; moment < moment_count; ++moment) cancel_row_sums(moment);
  });
  return diagonal_;
}

// The sums in the rows of other surfaces couple their constants to this one. The diagonal outweighs
// that, and for the stiffness also what their other modes yield.
void ConstantModes::take_row_sums(int32_t surface, int moment, std::span<const double> sums) {
  std::ranges::fill(couplings_, 0.0);
  double yielded = 0;
  for (int32_t node = 0; node < std::ssize(areas_); ++node) {
    if (const int side = side_of(node, surface); side >= 0) {
      own_sums_[node][side][moment] = jumps_[node][side].sign * sums[node];
    } else if (areas_[node] > 0) {
      for (const ConstantJump& jump : jumps_[node])
        if (jump.number >= 0) couplings_[jump.number] += jump.sign * sums[node];
      yielded += sums[node] * sums[node] / areas_[node];
    }
  }
  Surface& own = surfaces_[surface];
  for (const double coupling : couplings_) own.excess[moment] += std::abs(coupling);
  if (moment == 0) own.excess[0] += yielded * grid_width_ + rounding_stiffness * own.area;
}

// A partition's node has a sum for each of its two rooms. The diagonal takes their mean, and what
// is left counts like a sum in the row of another surface.
void ConstantModes::cancel_row_sums(int moment) {
  std::map<std::pair<int32_t, int32_t>, double> left_between;
  for (size_t node = 0; node < jumps_.size(); ++node) {
    const auto [front, back] = jumps_[node];
    double sum = own_sums_[node][0][moment] + own_sums_[node][1][moment];
    if (front.number >= 0 && back.number >= 0) {
      sum /= 2;
      const double left = own_sums_[node][0][moment] - sum;
      left_between[{front.number, back.number}] += left;
      for (const int32_t surface : {front.number, back.number})
        if (moment == 0) surfaces_[surface].excess[0] += grid_width_ * left * left / areas_[node];
    }
    diagonal_[node][moment] = -sum;
  }
  for (const auto& [pair, left] : left_between)
    for (const int32_t surface : {pair.first, pair.second})
      surfaces_[surface].excess[moment] += 2 * std::abs(left);
  // A first moment damps if it is negative.
  for (const Surface& surface : surfaces_)
    for (const int32_t node : surface.nodes)
      diagonal_[node][moment] +=
          (moment == 0 ? 1 : -1) * surface.excess[moment] * areas_[node] / surface.area;
}

}  // namespace tdbem

#include "history/fast/mode_set.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tdbem {
namespace {

int64_t modes_below(double wave_number, double half_width) {
  return static_cast<int64_t>(std::ceil(wave_number * half_width / std::numbers::pi - 0.5));
}

}  // namespace

AxisModes::AxisModes(const GridAxis& axis, double half_width_of_box, double highest)
    : half_width(half_width_of_box), count(modes_below(highest, half_width)) {
  if (axis.mirror >= 0) parities.push_back(Parity::even);
  if (axis.mirror <= 0) parities.push_back(Parity::odd);
}

double AxisModes::wave_number(int64_t mode) const {
  return (static_cast<double>(mode) + 0.5) * std::numbers::pi / half_width;
}

ModeSet::ModeSet(const FastParameters& parameters, double GridAxis::*half_width, int plane_axis,
                 const Processes& processes)
    : axes_{AxisModes(parameters.axes[0], parameters.axes[0].*half_width, parameters.taper_end),
            AxisModes(parameters.axes[1], parameters.axes[1].*half_width, parameters.taper_end),
            AxisModes(parameters.axes[2], parameters.axes[2].*half_width, parameters.taper_end)},
      plane_axis_(plane_axis),
      planes_{axes_[plane_axis].count, processes.rank(), processes.size()},
      planes_with_(blocks_for(z_modes())) {
  for (int64_t plane = 0; plane < planes_.all; ++plane) {
    const bool is_own = plane % planes_.processes == planes_.rank;
    for (int64_t z_block = 0; z_block < std::ssize(planes_with_); ++z_block) {
      const double left = std::pow(parameters.taper_end, 2) -
                          std::pow(axes_[plane_axis].wave_number(plane), 2) -
                          std::pow(axes_[2].wave_number(z_number(z_block * mode_lanes)), 2);
      const int64_t rows =
          modes_below(std::sqrt(std::max(left, 0.0)), axes_[row_axis()].half_width);
      if (rows == 0) break;
      planes_with_[z_block] = plane + 1;
      if (!is_own) continue;
      columns_.push_back({plane, z_block, rows, blocks_});
      blocks_ += rows;
    }
    if (is_own) first_column_.push_back(std::ssize(columns_));
  }
}

}  // namespace tdbem

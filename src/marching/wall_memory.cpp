#include "marching/wall_memory.hpp"

#include <algorithm>

namespace tdbem {

WallMemory::WallMemory(const Discretisation& discretisation)
    : first_face_unknown_(discretisation.components[0].size) {
  const Problem& problem = discretisation.problem;
  const double step = problem.time_step();
  for (const auto& material : problem.materials) {
    std::vector<Oscillator>& own = oscillators_.emplace_back();
    for (const Branch& branch : material->branches)
      own.push_back(
          {4 * branch.mass / step, branch.stiffness * step, 1 / branch.impedance_in_step(step)});
  }
  int64_t size = discretisation.unknowns();
  for (const Element& element : discretisation.elements) {
    const Wall& wall = discretisation.walls[element.face];
    if (wall.material == nullptr) continue;
    linings_.push_back({&element, &wall, oscillators_[problem.face_materials[element.face]], size,
                        1 / (wall.fluid.speed * step), problem.fluid_density / wall.fluid.density});
    size = linings_.back().state_of(linings_.back().filters());
  }
  if (!empty()) state_.resize(size);
}

void WallMemory::add_to(std::span<double> sum) const {
  for (const Lining& lining : linings_) {
    const Element& element = *lining.element;
    const auto output = [&](int filter) {
      return lining.weight * element.area * state_[lining.state_of(filter)];
    };
    const double total = output(0) + output(1) + output(2);
    double on_nodes = lining.wall->has_own_back ? 1 : 0.5;
    double on_face = lining.wall->has_own_back ? 0 : output(3) / (2 * lining.divisor());
    if (lining.divides(0)) {
      on_nodes = -lining.wall->back / lining.divisor();
      on_face = total / (3 * lining.divisor());
    }
    for (int corner = 0; corner < 3; ++corner)
      sum[element.nodes[corner]] += on_nodes * (total + output(corner)) / 12;
    sum[first_face_unknown_ + element.face] += on_face;
  }
}

void WallMemory::push(std::span<const double> density) noexcept {
  if (empty()) return;
  for (const Lining& lining : linings_) {
    const auto rate = [&](int64_t unknown) {
      return (density[unknown] - state_[unknown]) * lining.per_step;
    };
    const double of_face = rate(first_face_unknown_ + lining.element->face);
    for (int filter = 0; filter < lining.filters(); ++filter) {
      double* const output = &state_[lining.state_of(filter)];
      double force = filter < 3 ? rate(lining.element->nodes[filter]) : of_face;
      if (filter < 3 && lining.divides(filter)) force = of_face - lining.wall->back * force;
      if (lining.divides(filter)) force = (force - *output) / lining.divisor();
      double next = 0;
      double* own = output + 1;
      for (const Oscillator& oscillator : lining.oscillators) {
        double& inertia = *own++;
        double& tension = *own++;
        const double velocity = (force + inertia - tension) * oscillator.admittance;
        inertia = oscillator.twice_mass * velocity - inertia;
        tension += oscillator.twice_stiffness * velocity;
        next += (inertia - tension) * oscillator.admittance;
      }
      *output = next;
    }
  }
  std::ranges::copy(density, state_.begin());
}

}  // namespace tdbem

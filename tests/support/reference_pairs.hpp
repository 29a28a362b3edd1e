// The pairs of polygons in data/pair_integrals.csv, and what the tests of both methods do to them.
#pragma once

#include <array>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>

#include "support/vec3.hpp"

namespace tdbem::reference {

/// A pair's integrals for the powers -1 to 2, by radius. The last radius holds all of it.
struct Case {
  Polygon x;
  Polygon y;
  std::map<double, std::array<double, 4>> integrals;

  [[nodiscard]] const std::array<double, 4>& whole() const { return integrals.rbegin()->second; }
  [[nodiscard]] bool has_triangles() const { return x.size() == 3 && y.size() == 3; }
};

constexpr size_t case_count = 34;

inline Polygon parse_polygon(const std::string& words) {
  std::istringstream in(words);
  Polygon polygon;
  for (Vec3 p; in >> p.x >> p.y >> p.z;) polygon.push_back(p);
  return polygon;
}

inline std::map<std::string, Case> read_cases() {
  std::ifstream file(TDBEM_TEST_DATA "/pair_integrals.csv");
  std::map<std::string, Case> cases;
  std::string line;
  std::getline(file, line);
  while (std::getline(file, line)) {
    std::istringstream in(line);
    std::array<std::string, 8> fields;
    for (std::string& field : fields) std::getline(in, field, ',');
    Case& pair = cases[fields[0]];
    pair.x = parse_polygon(fields[1]);
    pair.y = parse_polygon(fields[2]);
    for (int m = 0; m < 4; ++m) pair.integrals[std::stod(fields[3])][m] = std::stod(fields[4 + m]);
  }
  if (cases.size() != case_count) throw std::runtime_error("pair_integrals.csv is incomplete");
  return cases;
}

/// The nine linear weights [corner of x][corner of y] from those of the quarters of x, for each of
/// which `weights(quarter)` gives nine numbers.
template <class Weights>
std::array<double, 9> from_quarters(const Polygon& x, const Weights& weights) {
  constexpr int midpoints[4][3][2] = {{{0, 0}, {0, 1}, {0, 2}},
                                      {{0, 1}, {1, 1}, {1, 2}},
                                      {{0, 2}, {1, 2}, {2, 2}},
                                      {{0, 1}, {1, 2}, {0, 2}}};
  std::array<double, 9> sums{};
  for (const auto& corners : midpoints) {
    Polygon quarter;
    for (const auto& [i, j] : corners) quarter.push_back(0.5 * (x[i] + x[j]));
    const auto values = weights(quarter);
    for (int k = 0; k < 9; ++k)
      for (const int a : corners[k / 3]) sums[3 * a + k % 3] += values[k] / 2;
  }
  return sums;
}

}  // namespace tdbem::reference

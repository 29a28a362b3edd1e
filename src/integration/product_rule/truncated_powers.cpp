#include <algorithm>
#include <utility>
#include <vector>

#include "integration/product_rule/moment_rule.hpp"

namespace tdbem::pairs {
namespace {

using PowerSeries = TruncatedPowerTable::value_type::value_type;

/// The integral from -1 to t, times a factor.
PowerSeries integral_from_minus_one(const PowerSeries& series, double factor) {
  PowerSeries integral{};
  for (size_t m = 1; m < series.size(); ++m) {
    integral[m] = factor * series[m - 1] / static_cast<double>(m);
    integral[0] += m % 2 == 0 ? -integral[m] : integral[m];
  }
  return integral;
}

/// Each count of moments adds one of Jacobi's polynomials P_n^(1, 1) to the density.
std::vector<TruncatedPowerTable> make_truncated_power_tables() {
  std::vector<TruncatedPowerTable> tables(1);
  PowerSeries before{};
  PowerSeries jacobi{1};
  for (int n = 0; n < MomentRule::most_moments; ++n) {
    const double squared_norm = 8.0 * (n + 1) / ((2 * n + 3) * (n + 2));
    PowerSeries power{};
    for (int m = 0; m <= n; ++m) {
      power[m] += jacobi[m] / squared_norm;
      power[m + 2] -= jacobi[m] / squared_norm;
    }
    TruncatedPowerTable table = tables.back();
    for (int j = 0; j <= Integrands::highest_degree; ++j) {
      power = integral_from_minus_one(power, std::max(j, 1));
      for (int k = 0; k <= n; ++k)
        for (size_t m = 0; m < power.size(); ++m) table[j][k][m] += jacobi[k] * power[m];
    }
    tables.push_back(table);

    PowerSeries after{};
    for (int m = 0; m <= n + 1; ++m)
      after[m] = ((2 * n + 3) * (m > 0 ? jacobi[m - 1] : 0) - (n + 1) * before[m]) * (n + 2) /
                 ((n + 1) * (n + 3));
    before = std::exchange(jacobi, after);
  }
  return tables;
}

}  // namespace

const TruncatedPowerTable& truncated_power_table(int moments) {
  static const std::vector<TruncatedPowerTable> tables = make_truncated_power_tables();
  return tables[moments];
}

}  // namespace tdbem::pairs

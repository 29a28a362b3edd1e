#include "capi/material.hpp"

#include <cmath>

#include "capi/context.hpp"
#include "formulation/material_fit.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;

namespace {

void hand_out(Material made, tdbem_material& handle) {
  handle = new tdbem_material_s{std::make_shared<const Material>(std::move(made))};
}

const Material& model(tdbem_material material) { return *required(material, "material").material; }

std::vector<std::complex<double>> admittances_at(tdbem_material material, const double* frequencies,
                                                 int64_t length) {
  const Material& wall = model(material);
  std::vector<std::complex<double>> values;
  for (const double frequency : input_array(frequencies, length, "frequencies"))
    values.push_back(wall.admittance(positive(frequency, "frequency")));
  return values;
}

}  // namespace

tdbem_status tdbem_material_create_impedance(tdbem_context context, const double* frequencies,
                                             int64_t frequencies_length, const double* impedances,
                                             int64_t impedances_length, tdbem_material* material) {
  return safe_call([&] {
    tdbem_material& result = required(material, "material");
    const auto rows = input_array(frequencies, frequencies_length, "frequencies");
    const auto parts =
        sized_input_array(impedances, impedances_length, "impedances", 2 * std::ssize(rows));
    std::vector<std::complex<double>> values;
    for (size_t i = 0; i < parts.size(); i += 2) values.emplace_back(parts[i], parts[i + 1]);
    hand_out(fit_impedance(rows, values, required(context, "context").context), result);
  });
}

tdbem_status tdbem_material_create_absorption(tdbem_context context, const double* frequencies,
                                              int64_t frequencies_length,
                                              const double* coefficients,
                                              int64_t coefficients_length,
                                              tdbem_material* material) {
  return safe_call([&] {
    tdbem_material& result = required(material, "material");
    const auto rows = input_array(frequencies, frequencies_length, "frequencies");
    hand_out(fit_absorption(rows,
                            sized_input_array(coefficients, coefficients_length, "coefficients",
                                              std::ssize(rows)),
                            required(context, "context").context),
             result);
  });
}

tdbem_status tdbem_material_create(const double* branches, int64_t branches_length,
                                   tdbem_material* material) {
  return safe_call([&] {
    tdbem_material& result = required(material, "material");
    const auto numbers = input_array(branches, branches_length, "branches", 3);
    Material made;
    for (size_t i = 0; i < numbers.size(); i += 3) {
      const Branch branch{numbers[i], numbers[i + 1], numbers[i + 2]};
      if (!(branch.mass >= 0 && branch.resistance > 0 && branch.stiffness >= 0) ||
          !std::isnormal(branch.mass + branch.resistance + branch.stiffness))
        fail(TDBEM_ERROR_ARGUMENT, "branch ", i / 3, " has m, r, k = ", branch.mass, ", ",
             branch.resistance, ", ", branch.stiffness,
             ", but a passive one needs finite m and k that are not negative, and a positive r");
      made.branches.push_back(branch);
    }
    hand_out(std::move(made), result);
  });
}

tdbem_status tdbem_material_destroy(tdbem_material* material) {
  return destroy_handle(material, "material");
}

tdbem_status tdbem_material_get_branch_count(tdbem_material material, int64_t* count) {
  return safe_call([&] { required(count, "count") = std::ssize(model(material).branches); });
}

tdbem_status tdbem_material_get_branches(tdbem_material material, double* branches,
                                         int64_t branches_length) {
  return safe_call([&] {
    const std::vector<Branch>& own = model(material).branches;
    auto next = output_array(branches, branches_length, "branches", 3 * std::ssize(own)).begin();
    for (const Branch& branch : own)
      for (const double part : {branch.mass, branch.resistance, branch.stiffness}) *next++ = part;
  });
}

tdbem_status tdbem_material_get_fit_error(tdbem_material material, double* error) {
  return safe_call([&] { required(error, "error") = model(material).fit_error; });
}

tdbem_status tdbem_material_get_admittances(tdbem_material material, const double* frequencies,
                                            int64_t frequencies_length, double* admittances,
                                            int64_t admittances_length) {
  return safe_call([&] {
    const auto values = admittances_at(material, frequencies, frequencies_length);
    auto next = output_array(admittances, admittances_length, "admittances", 2 * std::ssize(values))
                    .begin();
    for (const std::complex<double>& value : values)
      for (const double part : {value.real(), value.imag()}) *next++ = part;
  });
}

tdbem_status tdbem_material_get_absorption(tdbem_material material, const double* frequencies,
                                           int64_t frequencies_length, double* coefficients,
                                           int64_t coefficients_length) {
  return safe_call([&] {
    const auto values = admittances_at(material, frequencies, frequencies_length);
    auto next =
        output_array(coefficients, coefficients_length, "coefficients", std::ssize(values)).begin();
    for (const std::complex<double>& value : values) *next++ = random_incidence_absorption(value);
  });
}

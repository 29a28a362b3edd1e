// Signals, sources and fields: what they give, warn of and refuse.
#include <limits>
#include <numbers>

#include "scene.hpp"

using namespace scene;

namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr tdbem_status bad_argument = TDBEM_ERROR_ARGUMENT;

double value_at(tdbem_signal signal, double t) {
  double value = 0;
  assert_ok(tdbem_signal_evaluate(signal, &t, 1, &value, 1));
  return value;
}

Signal sampled(const Numbers& times, const Numbers& values) {
  return Signal(tdbem_signal_create_samples, times.data(), std::ssize(times), values.data(),
                std::ssize(values));
}

double pulse(double t, void* /*user*/ = nullptr) { return std::exp(-(t - 4) * (t - 4)); }

/// The samples of `pulse` up to t = 8, unevenly spaced.
Signal sampled_pulse(int count) {
  Numbers times;
  Numbers values;
  for (int i = 0; i <= count; ++i) {
    times.push_back((i + 0.3 * std::sin(2.0 * i)) * 8 / count);
    values.push_back(pulse(times.back()));
  }
  return sampled(times, values);
}

const Operator& coarse_operator(tdbem_boundary boundary) {
  static const Operator soft = assembled(problem_on(sphere(0), TDBEM_BOUNDARY_SOFT, 0.2));
  static const Operator hard = assembled(problem_on(sphere(0), TDBEM_BOUNDARY_HARD, 0.2));
  return boundary == TDBEM_BOUNDARY_SOFT ? soft : hard;
}

Solver coarse_solver(tdbem_boundary boundary = TDBEM_BOUNDARY_SOFT) {
  return Solver(tdbem_solver_create, coarse_operator(boundary));
}

std::string warnings_of(tdbem_source source) {
  std::string all;
  const Context context = serial();
  const auto keep = [](const char* message, void* user) {
    *static_cast<std::string*>(user) += message;
  };
  assert_ok(tdbem_context_set_warning_callback(context, keep, &all));
  const Solver solver = coarse_solver();
  assert_ok(tdbem_solver_set_context(solver, context));
  assert_ok(tdbem_solver_add_source(solver, source));
  return all;
}

bool warns(tdbem_source source, const char* words) {
  return warnings_of(source).find(words) != std::string::npos;
}

/// `pulse` as a plane wave along z, earlier by *user if that is given.
int wave_along_z(double t, int64_t count, const double* xyz, double* values, double* gradients,
                 void* user) {
  for (int64_t i = 0; i < count; ++i) {
    const double time = t - xyz[3 * i + 2] + (user != nullptr ? *static_cast<double*>(user) : 0);
    values[i] = pulse(time);
    if (gradients == nullptr) continue;
    gradients[3 * i] = gradients[3 * i + 1] = 0;
    gradients[3 * i + 2] = 2 * (time - 4) * values[i];
  }
  return 0;
}

/// `pulse` on the faces from number 24 on. It fails if a normal points into the sphere.
int second_half(double t, int64_t count, const double* xyz, const double* normals,
                const int64_t* faces, double* values, void* /*user*/) {
  for (int64_t i = 0; i < count; ++i) {
    const double* x = xyz + 3 * i;
    if (x[0] * normals[3 * i] + x[1] * normals[3 * i + 1] + x[2] * normals[3 * i + 2] < 0) return 1;
    values[i] = faces[i] >= 24 ? pulse(t) : 0;
  }
  return 0;
}

void signals_follow_their_formulas(void**) {
  const Signal paper(tdbem_signal_create_paper);
  assert_near(value_at(paper, 2), 8 * std::exp(-4), 1e-16);
  assert_near(value_at(paper, -1) + value_at(paper, 1e300), 0, 0);
  assert_near(value_at(gauss(4, 0.5), 5), std::exp(-4), 1e-16);
  const Signal ricker(tdbem_signal_create_ricker, 1.0, 2.0);
  assert_near(value_at(ricker, 1 + 0.5 / std::numbers::pi), -std::exp(-1), 1e-15);
  assert_near(value_at(ricker, -1e300), 0, 0);
}

void samples_are_joined_smoothly(void**) {
  const auto error = [](int count) {
    const Signal signal = sampled_pulse(count);
    double largest = 0;
    for (int i = 0; i < 790; ++i)
      largest = std::max(largest, std::abs(value_at(signal, 0.01 * i) - pulse(0.01 * i)));
    return largest;
  };
  assert_true(error(40) < 3e-4 && error(160) < error(40) / 150);
  const Signal line = sampled({1, 3}, {2, 6});
  assert_near(value_at(line, 1.5), 3, 1e-15);
  assert_near(value_at(line, 3), 6, 0);
  assert_near(value_at(line, 0.99) + value_at(line, 3.01), 0, 0);
  const Signal trapezoid = sampled({0, 1, 1.01, 5, 5.01, 9}, {0, 0, 1, 1, 0, 0});
  for (const double t : {0.5, 2.0, 4.0, 7.0})
    assert_near(value_at(trapezoid, t), t > 1 && t < 5 ? 1 : 0, 1e-12);
}

void bad_signals_and_sources_are_refused(void**) {
  tdbem_signal signal = nullptr;
  const Numbers bad = {0, 1, 1, not_a_number};
  assert_fails(tdbem_signal_create_gauss(1, 0, &signal), bad_argument, "width");
  assert_fails(tdbem_signal_create_ricker(not_a_number, 1, &signal), bad_argument, "centre");
  assert_fails(tdbem_signal_create_samples(&bad[0], 1, &bad[0], 1, &signal), bad_argument,
               "2 samp");
  assert_fails(tdbem_signal_create_samples(&bad[0], 3, &bad[0], 3, &signal), bad_argument, "rise");
  assert_fails(tdbem_signal_create_samples(&bad[0], 2, &bad[2], 2, &signal), bad_argument,
               "sample 1");
  assert_fails(tdbem_signal_create_callback(nullptr, nullptr, &signal), bad_argument, "null");
  assert_null(signal);

  tdbem_source source = nullptr;
  const Numbers zero(3, 0.0);
  const Signal good = gauss(4, 1);
  assert_fails(tdbem_source_create_plane_wave(good, zero.data(), 3, &source), bad_argument, "zero");
  assert_fails(tdbem_source_create_point(good, &bad[1], 3, &source), bad_argument, "finite");
  assert_fails(tdbem_source_create_uniform(nullptr, &source), bad_argument, "`signal` is null");
  assert_fails(tdbem_source_create_array(0, 1, 2, &bad[0], 4, &source), bad_argument,
               "sample 1 of face 1");
  assert_fails(tdbem_source_create_array(2, 1, 1, &bad[0], 2, &source), bad_argument, "quantity");
  assert_null(source);
}

void sources_that_do_not_fit_are_refused(void**) {
  const Signal signal = gauss(4, 1);
  const Solver soft = coarse_solver();
  const Solver hard = coarse_solver(TDBEM_BOUNDARY_HARD);
  assert_fails(tdbem_solver_add_source(soft, velocity(signal)), TDBEM_ERROR_UNSUPPORTED, "hard");
  assert_fails(tdbem_solver_add_source(hard, Source(tdbem_source_create_uniform, signal)),
               TDBEM_ERROR_UNSUPPORTED, "soft");
  assert_fails(tdbem_solver_add_source(hard, velocity(signal, {0, 7})), bad_argument, "group 7");
  assert_fails(tdbem_solver_add_source(soft, point_source(signal, {0, 0, 1})), bad_argument,
               "on the surface");
  assert_fails(tdbem_solver_add_source(soft, point_source(signal, {0, 0, 1e200})), bad_argument,
               "too far");
  const Numbers values(10, 0.0);
  const Source array(tdbem_source_create_array, TDBEM_QUANTITY_PRESSURE, 1.0, 5, values.data(), 10);
  assert_fails(tdbem_solver_add_source(soft, array), bad_argument, "5 faces");
}

void early_pulses_get_a_warning(void**) {
  const Numbers up = {0, 0, 1};
  assert_string_equal(warnings_of(plane_wave(gauss(5, 1.5), up)).c_str(), "");
  assert_true(warns(plane_wave(gauss(4.8, 1.5), up), "already reached"));
  assert_true(warns(plane_wave(gauss(-50, 1.5), up), "100 %"));
  assert_true(warns(point_source(gauss(1, 1.5), {0, 0, 3}), "delay the signal by 0.9"));
  assert_string_equal(warnings_of(point_source(gauss(1, 1.5), {0, 0, 5})).c_str(), "");
  const Signal paper(tdbem_signal_create_paper);
  assert_false(warns(Source(tdbem_source_create_uniform, paper), "already reached"));
  assert_true(warns(plane_wave(paper, up), "already reached"));

  const Signal callback(tdbem_signal_create_callback, pulse, nullptr);
  assert_false(warns(plane_wave(callback, up), "already reached"));
  assert_true(warns(point_source(sampled({-9, 9}, {1, 1}), {0, 0, 2}), "already reached"));
  double earlier = 2;
  assert_false(warns(Source(tdbem_source_create_wave_callback, wave_along_z, nullptr), "already"));
  assert_true(warns(Source(tdbem_source_create_wave_callback, wave_along_z, &earlier), "already"));
}

void sharp_signals_get_a_warning(void**) {
  const auto is_sharp = [](tdbem_signal signal) {
    return warns(plane_wave(signal, {0, 0, 1}), "too sharp");
  };
  assert_true(is_sharp(gauss(4, 0.3)));
  assert_true(is_sharp(Signal(tdbem_signal_create_ricker, 9.0, 0.3)));
  assert_false(is_sharp(Signal(tdbem_signal_create_ricker, 20.0, 0.1)));
  assert_true(is_sharp(sampled({2, 2.1, 2.2}, {0, 1, 0})));
  assert_false(is_sharp(sampled({2, 12, 22}, {0, 1, 0})));
  const auto tone = [](double t, void*) { return t > 2 ? std::sin(5 * t) : 0; };
  assert_true(is_sharp(Signal(tdbem_signal_create_callback, +tone, nullptr)));
}

void every_form_of_a_wave_gives_the_same_density(void**) {
  for (const tdbem_boundary boundary : {TDBEM_BOUNDARY_SOFT, TDBEM_BOUNDARY_HARD}) {
    const auto run = [&](tdbem_source source) {
      return solve(coarse_operator(boundary), source, 40);
    };
    const Numbers expected = run(plane_wave(gauss(4, 1), {0, 0, 2}));
    const Signal callback(tdbem_signal_create_callback, pulse, nullptr);
    const Source wave(tdbem_source_create_wave_callback, wave_along_z, nullptr);
    assert_near(misfit(run(plane_wave(callback, {0, 0, 1})), expected), 0, 1e-6);
    assert_near(misfit(run(plane_wave(sampled_pulse(400), {0, 0, 1})), expected), 0, 1e-5);
    assert_near(misfit(run(wave), expected), 0, 1e-6);
  }
}

void every_form_of_surface_data_gives_the_same_density(void**) {
  const Mesh mesh = sphere(0);
  Indices groups(48, 3);
  std::fill(groups.begin() + 24, groups.end(), 8);
  assert_ok(tdbem_mesh_set_groups(mesh, groups.data(), 48));
  const Operator op = assembled(problem_on(mesh, TDBEM_BOUNDARY_ADMITTANCE, 0.2));
  const Numbers expected = solve(op, velocity(gauss(4, 1), {8}), 40);
  Numbers values;
  for (int k = 0; k <= 80; ++k)
    for (int face = 0; face < 48; ++face) values.push_back(face >= 24 ? pulse(0.1 * k) : 0);
  const Source array(tdbem_source_create_array, TDBEM_QUANTITY_VELOCITY, 0.1, 48, values.data(),
                     std::ssize(values));
  const Source callback(tdbem_source_create_surface_callback, TDBEM_QUANTITY_VELOCITY, second_half,
                        nullptr);
  assert_near(misfit(solve(op, array, 40), expected), 0, 1e-12);
  assert_near(misfit(solve(op, callback, 40), expected), 0, 1e-12);
  const Solver solver(tdbem_solver_create, op);
  assert_ok(tdbem_solver_add_source(solver, array));
  assert_fails(tdbem_solver_run(solver, 41, nullptr, 0), bad_argument, "");
}

void failing_callbacks_are_reported(void**) {
  const auto run = [](tdbem_source source) {
    const Solver solver = coarse_solver();
    assert_ok(tdbem_solver_add_source(solver, source));
    return tdbem_solver_run(solver, 20, nullptr, 0);
  };
  const auto broken = [](double t, void*) { return t > 1 ? not_a_number : 0; };
  const auto silent = [](double, int64_t, const double*, double*, double*, void*) { return 0; };
  const auto failing = [](double, int64_t, const double*, double*, double*, void*) { return 7; };
  assert_fails(run(plane_wave(Signal(tdbem_signal_create_callback, +broken, nullptr), {0, 0, 1})),
               TDBEM_ERROR_CALLBACK, "nan at t = 1.");
  assert_fails(run(Source(tdbem_source_create_wave_callback, +silent, nullptr)),
               TDBEM_ERROR_CALLBACK, "no finite value");
  assert_fails(run(Source(tdbem_source_create_wave_callback, +failing, nullptr)),
               TDBEM_ERROR_CALLBACK, "code 7");
}

void bad_calls_on_a_field_are_refused(void**) {
  const Problem problem = problem_on(sphere(0), TDBEM_BOUNDARY_SOFT, 0.2);
  const Numbers xyz = {0, 0, 3, 0, 0, 0, 0, 0, not_a_number};
  tdbem_field none = nullptr;
  assert_fails(tdbem_field_create_probes(problem, xyz.data(), 9, &none), bad_argument, "probe 3");
  assert_fails(tdbem_field_create_far(problem, xyz.data(), 6, &none), bad_argument, "direction 2");
  assert_fails(tdbem_field_create_probes(problem, xyz.data(), 4, &none), bad_argument, "multiple");
  assert_null(none);

  const Field field = probes(problem, {0, 0, 3});
  assert_fails(tdbem_field_add_source(field, point_source(gauss(4, 1), {0, 0, 3})), bad_argument,
               "on the point source");
  Numbers density(48 * 30, 1.0);
  double value = 0;
  const auto evaluate = [&](int64_t first_step, int64_t sample, int64_t samples) {
    return tdbem_field_evaluate(field, first_step, density.data(), std::ssize(density), sample,
                                samples, &value, 1);
  };
  assert_ok(evaluate(0, 30, 1));
  assert_fails(evaluate(0, 50, 1), bad_argument, "need the densities");
  assert_fails(evaluate(20, 30, 1), bad_argument, "need the densities");
  assert_fails(evaluate(0, 20, 2), bad_argument, "`values`");
  assert_fails(evaluate(0, -1, 1), bad_argument, "`first_sample`");
  density[48 * 15 + 2] = not_a_number;
  assert_fails(evaluate(0, 30, 1), bad_argument, "step 15");
  density[48 * 15 + 2] = 0;
  const Context context = serial();
  const auto cancel = [](const char*, double, void*) { return 1; };
  assert_ok(tdbem_context_set_progress_callback(context, cancel, nullptr));
  assert_ok(tdbem_field_set_context(field, context));
  assert_fails(evaluate(0, 30, 1), TDBEM_ERROR_CANCELLED, "field");
}

/// With a sum that does nothing, each process shows its own part.
void processes_share_the_probes(void**) {
  const Problem problem = problem_on(sphere(0), TDBEM_BOUNDARY_SOFT, 0.2);
  const Source source = plane_wave(gauss(4, 1), {0, 0, 1});
  const Numbers density = solve(coarse_operator(TDBEM_BOUNDARY_SOFT), source, 30);
  const Field field = probes(problem, {0, 0, 3, 2, 0, 0});
  const std::vector<Numbers> whole = traces_of(field, density, 31, source);
  const auto no_sum = [](double*, int64_t, void*) { return 0; };
  for (int64_t rank = 0; rank < 3; ++rank) {
    const Context context = serial();
    assert_ok(tdbem_context_set_processes(context, rank, 3, no_sum, nullptr, nullptr));
    assert_ok(tdbem_field_set_context(field, context));
    Numbers values(2, 1.0);
    assert_ok(tdbem_field_evaluate(field, 0, density.data(), 48 * 30, 30, 1, values.data(), 2));
    for (int64_t probe = 0; probe < 2; ++probe)
      assert_near(values[probe], rank == probe + 1 ? whole[probe][30] : 0, 1e-15);
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(signals_follow_their_formulas),
      cmocka_unit_test(samples_are_joined_smoothly),
      cmocka_unit_test(bad_signals_and_sources_are_refused),
      cmocka_unit_test(sources_that_do_not_fit_are_refused),
      cmocka_unit_test(early_pulses_get_a_warning),
      cmocka_unit_test(sharp_signals_get_a_warning),
      cmocka_unit_test(every_form_of_a_wave_gives_the_same_density),
      cmocka_unit_test(every_form_of_surface_data_gives_the_same_density),
      cmocka_unit_test(failing_callbacks_are_reported),
      cmocka_unit_test(bad_calls_on_a_field_are_refused),
      cmocka_unit_test(processes_share_the_probes),
  };
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}

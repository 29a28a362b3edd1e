#include "capi/signal.hpp"

#include <algorithm>

#include "support/safe_call.hpp"

using namespace tdbem;

namespace {

void hand_out(Signal made, tdbem_signal* signal) {
  required(signal, "signal");
  *signal = new tdbem_signal_s{std::make_shared<const Signal>(std::move(made))};
}

}  // namespace

tdbem_status tdbem_signal_create_paper(tdbem_signal* signal) {
  return safe_call([&] { hand_out(paper_signal(), signal); });
}

tdbem_status tdbem_signal_create_gauss(double centre, double width, tdbem_signal* signal) {
  return safe_call(
      [&] { hand_out(gauss_signal(centre, positive(width, "pulse's width")), signal); });
}

tdbem_status tdbem_signal_create_ricker(double centre, double frequency, tdbem_signal* signal) {
  return safe_call(
      [&] { hand_out(ricker_signal(centre, positive(frequency, "pulse's frequency")), signal); });
}

tdbem_status tdbem_signal_create_samples(const double* times, int64_t times_length,
                                         const double* values, int64_t values_length,
                                         tdbem_signal* signal) {
  return safe_call([&] {
    const auto t = input_array(times, times_length, "times");
    const auto s = sized_input_array(values, values_length, "values", times_length);
    hand_out(sampled_signal({t.begin(), t.end()}, {s.begin(), s.end()}), signal);
  });
}

tdbem_status tdbem_signal_create_callback(tdbem_signal_callback callback, void* user,
                                          tdbem_signal* signal) {
  return safe_call([&] {
    required(callback, "callback");
    hand_out(callback_signal(callback, user), signal);
  });
}

tdbem_status tdbem_signal_destroy(tdbem_signal* signal) { return destroy_handle(signal, "signal"); }

tdbem_status tdbem_signal_evaluate(tdbem_signal signal, const double* times, int64_t times_length,
                                   double* values, int64_t values_length) {
  return safe_call([&] {
    const Signal& function = *required(signal, "signal").signal;
    const auto input = input_array(times, times_length, "times");
    const auto output = output_array(values, values_length, "values", times_length);
    std::vector<double> results(input.size());
    for (size_t i = 0; i < input.size(); ++i) {
      if (!std::isfinite(input[i])) fail(TDBEM_ERROR_ARGUMENT, "time ", i, " is not finite");
      results[i] = function.at(input[i]);
    }
    std::ranges::copy(results, output.begin());
  });
}

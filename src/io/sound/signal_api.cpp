#include <tdbem/io_read.h>
#include <unistd.h>

#include "io/sound/samples.hpp"
#include "io/text/checked.hpp"
#include "io/text/encoding.hpp"
#include "io/text/words.hpp"
#include "support/safe_call.hpp"

using namespace tdbem;
using namespace tdbem::io;

namespace {

void read_signal(const char* path, tdbem_signal* signal) {
  const Samples samples = parse_samples(InputFile(path));
  const int64_t count = std::ssize(samples.times);
  checked(tdbem_signal_create_samples(samples.times.data(), count, samples.values.data(), count,
                                      signal));
}

/// The two numbers after the colon.
std::pair<double, double> parameters_in(std::string_view description, const char* form) {
  const std::vector<std::string_view> parts =
      split(description.substr(description.find(':') + 1), ',');
  const auto first = parse_real(parts.front());
  const auto second = parse_real(parts.back());
  if (parts.size() != 2 || !first || !second)
    fail(TDBEM_ERROR_ARGUMENT, "the signal ", quoted(description), " is not of the form ", form);
  return {*first, *second};
}

}  // namespace

tdbem_status tdbem_signal_read(const char* path, tdbem_signal* signal) {
  return safe_call([&] { read_signal(&required(path, "path"), &required(signal, "signal")); });
}

tdbem_status tdbem_signal_parse(const char* description, tdbem_signal* signal) {
  return safe_call([&] {
    required(signal, "signal");
    const std::string_view whole = &required(description, "description");
    const std::string_view name = whole.substr(0, whole.find(':'));
    if (same_word(whole, "paper")) {
      checked(tdbem_signal_create_paper(signal));
    } else if (same_word(name, "gauss")) {
      const auto [centre, width] = parameters_in(whole, "gauss:T0,W");
      checked(tdbem_signal_create_gauss(centre, width, signal));
    } else if (same_word(name, "ricker")) {
      const auto [centre, frequency] = parameters_in(whole, "ricker:T0,F");
      checked(tdbem_signal_create_ricker(centre, frequency, signal));
    } else if (access(description, F_OK) != 0 &&
               name.find_first_of("./") == std::string_view::npos) {
      fail(TDBEM_ERROR_ARGUMENT, "the signal ", quoted(whole),
           " is neither paper, gauss:T0,W nor ricker:T0,F, and there is no such file");
    } else {
      read_signal(description, signal);
    }
  });
}

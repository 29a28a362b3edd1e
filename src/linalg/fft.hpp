#pragma once

#include <complex>
#include <cstdint>
#include <memory>
#include <vector>

struct fftw_plan_s;

namespace tdbem {

using Complex = std::complex<double>;

struct DestroyPlan {
  void operator()(fftw_plan_s* plan) const;
};

/// The discrete Fourier transform, unscaled and in double precision. Any thread may run it.
class FourierTransform {
 public:
  explicit FourierTransform(int64_t length);

  /// Fewer values than the length are followed by zeros.
  std::vector<Complex> operator()(std::vector<Complex> values) const;

 private:
  int64_t length_;
  std::unique_ptr<fftw_plan_s, DestroyPlan> plan_;
};

}  // namespace tdbem

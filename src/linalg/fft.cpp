#include "linalg/fft.hpp"

#include <fftw3.h>

#include <mutex>

#include "support/error.hpp"

namespace tdbem {
namespace {

/// FFTW's own lock keeps out the host's threads, but is missing if the host links FFTW's OpenMP
/// variant. This one keeps ours apart in any case.
std::mutex planner_mutex;

/// While it lives, this thread has the planner that the whole process shares, and plans for one
/// thread.
class PlannerLock {
 public:
  PlannerLock() : lock_(planner_mutex) {
    fftw_make_planner_thread_safe();
    host_threads_ = fftw_planner_nthreads();
    if (host_threads_ == 1) return;
    // If the host started another variant than ours, setting the threads would erase the planner.
    fftw_init_threads();
    fftw_plan_with_nthreads(1);
  }
  PlannerLock(const PlannerLock&) = delete;
  PlannerLock& operator=(const PlannerLock&) = delete;
  ~PlannerLock() {
    if (host_threads_ != 1) fftw_plan_with_nthreads(host_threads_);
  }

 private:
  std::scoped_lock<std::mutex> lock_;
  int host_threads_ = 1;
};

fftw_complex* as_fftw(const Complex* values) {
  return reinterpret_cast<fftw_complex*>(const_cast<Complex*>(values));
}

}  // namespace

void DestroyPlan::operator()(fftw_plan_s* plan) const {
  const std::scoped_lock lock(planner_mutex);
  fftw_destroy_plan(plan);
}

FourierTransform::FourierTransform(int64_t length) : length_(length) {
  std::vector<Complex> in(length);
  std::vector<Complex> out(length);
  const fftw_iodim64 row{length, 1, 1};
  const PlannerLock lock;
  plan_.reset(fftw_plan_guru64_dft(1, &row, 0, nullptr, as_fftw(in.data()), as_fftw(out.data()),
                                   FFTW_FORWARD, FFTW_ESTIMATE | FFTW_UNALIGNED));
  if (!plan_) fail(TDBEM_ERROR_INTERNAL, "FFTW has no plan for a transform");
}

std::vector<Complex> FourierTransform::operator()(std::vector<Complex> values) const {
  values.resize(length_);
  std::vector<Complex> spectrum(length_);
  fftw_execute_dft(plan_.get(), as_fftw(values.data()), as_fftw(spectrum.data()));
  return spectrum;
}

}  // namespace tdbem

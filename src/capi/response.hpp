#pragma once

#include <tdbem/response.h>

#include "response/accuracy/convergence_study.hpp"
#include "support/safe_call.hpp"

struct tdbem_response_s {
  tdbem::ResponseSettings settings;
  tdbem::Context context{};
  std::vector<double> frequencies{};  ///< Empty for the default ones.
  tdbem::Goal goal{};
  std::unique_ptr<tdbem::ConvergenceStudy> study{};  ///< Null until it is needed.
};

namespace tdbem {

/// Checks the settings, and warns, if that has not been done since they last changed.
ConvergenceStudy& study_of(tdbem_response response);

/// That of the run that is being marched, and in the end of the one that gives the results.
inline const Plan& plan_of(tdbem_response response) { return study_of(response).present().plan(); }

/// Drops what has been computed. `change` must leave the response alone if it fails.
template <class Change>
tdbem_status change_response(tdbem_response response, const Change& change) {
  return safe_call([&] {
    required(response, "response");
    change();
    response->study.reset();
  });
}

/// For one source. It changes nothing if it fails.
void add_load_case(ResponseSettings& settings, Source source);

/// Checks that the source has results at these frequencies.
std::span<const double> frequencies_for(tdbem_response response, int64_t source,
                                        const double* frequencies, int64_t length);

/// Fills values[traces of that kind][frequencies][2].
void evaluate_traces(tdbem_response response, int64_t source, ReceiverKind kind,
                     std::span<const double> frequencies, double* values, int64_t length);

/// Gives the real and the imaginary part of each.
void copy_complex(std::vector<Complex> from, double* values, int64_t length);

/// See tdbem_response_get_surface.
int64_t surface_size(const Plan& plan);

std::vector<double> frequencies_of(tdbem_response response);

void require_source(tdbem_response response, int64_t source);

/// At the response's frequencies. Its total is NaN if there is none.
ResponseError estimate_of(tdbem_response response);

}  // namespace tdbem

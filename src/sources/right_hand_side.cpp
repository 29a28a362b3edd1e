#include "sources/right_hand_side.hpp"

#include <algorithm>

#include "formulation/fluid_region.hpp"
#include "formulation/images.hpp"
#include "formulation/surface_distance.hpp"
#include "sources/signal_check.hpp"
#include "support/text.hpp"

namespace tdbem {
namespace {

SharedSource placed_in_fluid(const Context& context, const Discretisation& discretisation,
                             const SharedSource& source) {
  const auto* const point = std::get_if<PointSource>(source.get());
  if (point == nullptr) return source;
  check_within_reach(point->position, discretisation.problem, "the point source");
  const FluidRegion region(discretisation);
  const std::optional<Vec3> place = region.in_fluid(point->position);
  if (!place)
    context.warn(
        text("the point source at ", point->position, " lies ", region.describe_outside()));
  if (!place || *place == point->position) return source;
  return std::make_shared<const Source>(PointSource{point->signal, *place});
}

/// Passes on the warnings of the first context that has any, since images repeat them.
class FirstWarnings {
 public:
  explicit FirstWarnings(const Context& context) : context_(context) {}

  Context next_context() {
    Context next = context_;
    next.warning_user = this;
    next.warning = [](const char* message, void* user) {
      static_cast<FirstWarnings*>(user)->has_warned_ = true;
      static_cast<FirstWarnings*>(user)->context_.warn(message);
    };
    if (has_warned_) next.warning = nullptr;
    return next;
  }

 private:
  const Context& context_;
  bool has_warned_ = false;
};

}  // namespace

RightHandSide::RightHandSide(std::shared_ptr<const Discretisation> discretisation)
    : discretisation_(std::move(discretisation)) {
  for (const Image& image : std::span(discretisation_->images).subspan(1))
    images_.push_back(image_of(*discretisation_, image));
}

void RightHandSide::add(const Context& context, const SharedSource& given) {
  const Problem& problem = discretisation_->problem;
  SharedSource source = band_limited(given, problem.time_step());
  if (source != given) check_filtered(context, problem, *signal_of(*given));
  source = placed_in_fluid(context, *discretisation_, source);
  std::vector<SignedLoad> loads;
  FirstWarnings warnings(context);
  for (size_t image = 0; image <= (is_wave(*source) ? images_.size() : 0); ++image) {
    const Discretisation& surface = image == 0 ? *discretisation_ : images_[image - 1];
    const Context own = warnings.next_context();
    loads.push_back(
        {std::visit([&](const auto& kind) { return make_load(own, surface, kind); }, *source),
         discretisation_->images[image].sign});
  }
  loads_.reserve(loads_.size() + loads.size());
  sources_.push_back(source);
  std::ranges::move(loads, back_inserter(loads_));
  if (const auto* array = std::get_if<SurfaceArray>(source.get()))
    available_steps_ =
        std::min(available_steps_, array->whole_steps(discretisation_->problem.time_step()));
}

void RightHandSide::integrate(const Context& context, Datum datum, Space space, int64_t first_step,
                              int64_t steps, std::span<double> moments) {
  moments = moments.first(steps * discretisation_->size(space));
  std::ranges::fill(moments, 0.0);
  if (steps == 0) return;
  for (const double sign : {-1, 1}) {
    for (const SignedLoad& own : loads_)
      if (own.sign == sign)
        own.load->add_moments(context, datum, space, first_step, steps, moments);
    if (sign < 0 && !images_.empty())
      std::ranges::transform(moments, moments.begin(), std::negate());
  }
}

}  // namespace tdbem

#include "sources/right_hand_side.hpp"

#include <algorithm>

#include "formulation/images.hpp"
#include "formulation/surface_distance.hpp"
#include "sources/placed_wave.hpp"
#include "sources/signal_check.hpp"
#include "support/text.hpp"

namespace tdbem {
namespace {

SharedSource placed_in_fluid(const Context& context, const Discretisation& discretisation,
                             const SharedSource& source) {
  const auto* const point = std::get_if<PointSource>(source.get());
  if (point == nullptr) return source;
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

/// The load of a wave in one subdomain, as the equations of the whole take it.
class SubdomainLoad final : public SourceLoad {
 public:
  SubdomainLoad(const Discretisation& whole, const Subdomain& subdomain,
                std::unique_ptr<SourceLoad> own)
      : whole_(whole), subdomain_(subdomain), own_(std::move(own)) {}

  void add_moments(const Context& context, Datum datum, Space space, int64_t first_step,
                   int64_t steps, std::span<double> moments) override {
    const Discretisation& part = *subdomain_.discretisation;
    const int64_t rows = part.size(space);
    own_moments_.assign(steps * rows, 0.0);
    own_->add_moments(context, datum, space, first_step, steps, own_moments_);
    const int component = space == Space::p1 ? 0 : 1;
    // The weak form of the whole divides a pressure by the step length of the outermost fluid.
    const double weight =
        subdomain_.weight * (space == Space::p1 ? 1 : whole_.problem.speed / part.problem.speed);
    for (int64_t row = 0; row < rows; ++row) {
      const int64_t unknown = part.components[component].offset + row;
      if (part.constrained[unknown]) continue;
      const int64_t place = subdomain_.unknowns[unknown] - whole_.components[component].offset;
      for (int64_t step = 0; step < steps; ++step)
        moments[step * whole_.size(space) + place] +=
            weight * subdomain_.factors[unknown] * own_moments_[step * rows + row];
    }
  }

 private:
  const Discretisation& whole_;
  const Subdomain& subdomain_;
  std::unique_ptr<SourceLoad> own_;
  std::vector<double> own_moments_;
};

}  // namespace

RightHandSide::RightHandSide(std::shared_ptr<const Discretisation> discretisation)
    : discretisation_(std::move(discretisation)) {}

const std::vector<Discretisation>& RightHandSide::images_of_subdomain(int32_t index) {
  if (!images_.contains(index)) {
    const Discretisation& own = discretisation_->subdomain(index);
    std::vector<Discretisation> images;
    for (const Image& image : std::span(own.images).subspan(1))
      images.push_back(image_of(own, image));
    images_[index] = std::move(images);
  }
  return images_[index];
}

void RightHandSide::add(const Context& context, const SharedSource& given) {
  const Discretisation& whole = *discretisation_;
  SharedSource source = band_limited(given, whole.problem.time_step());
  if (source != given) check_filtered(context, whole.problem, *signal_of(*given));
  std::vector<SignedLoad> loads;
  FirstWarnings warnings(context);
  const auto load_on = [&](const Discretisation& surface) {
    const Context own = warnings.next_context();
    return std::visit([&](const auto& kind) { return make_load(own, surface, kind); }, *source);
  };
  if (is_wave(*source)) {
    if (const auto* point = std::get_if<PointSource>(source.get()))
      check_within_reach(point->position, whole.problem, "the point source");
    if (context.warning != nullptr) check_reach_of_wave(*source, whole, context);
    const PlacedWave wave(SubdomainFinder(whole), source);
    const Discretisation& own = whole.subdomain(wave.subdomain);
    source = placed_in_fluid(context, own, wave.source);
    for (size_t image = 0; image < own.images.size(); ++image) {
      auto load = load_on(image == 0 ? own : images_of_subdomain(wave.subdomain)[image - 1]);
      if (!whole.subdomains.empty())
        load = std::make_unique<SubdomainLoad>(whole, whole.subdomains[wave.subdomain],
                                               std::move(load));
      loads.push_back({std::move(load), wave.sign * own.images[image].sign});
    }
    if (const Signal* signal = signal_of(*source); signal != nullptr && !whole.subdomains.empty())
      check_filtered(warnings.next_context(), whole.problem, *signal);
  } else {
    loads.push_back({load_on(whole), 1});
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
    if (sign < 0 && discretisation_->images.size() > 1)
      std::ranges::transform(moments, moments.begin(), std::negate());
  }
}

}  // namespace tdbem

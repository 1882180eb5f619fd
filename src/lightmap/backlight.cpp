#include "lightmap/backlight.hpp"

#include "lightmap/average.hpp"

namespace lightkiln {
namespace {

ReceiverSource far_sides(const TexelMap& map, std::span<const Texel> texels) {
  const auto behind = [&map](const Texel& texel, unsigned point, const Site& site) {
    return far_side(*map.world, map.facets[map.facet_of(texel, point)].triangle, site);
  };
  return {texels.size(),
          [=](std::uint32_t i) {
            const Site site = behind(texels[i], texels[i].anchor, texels[i].middle);
            return Receiver{site.origin, site.normal, texels[i].size, texels[i].coverage()};
          },
          [=, &map](std::uint32_t i, ReceiverPoints points) {
            std::size_t count = 0;
            map.for_each_site(texels[i], [&](unsigned point, const Site& near, const FacetFrame&) {
              const Site site = behind(texels[i], point, near);
              points[count++] = {site.origin, kernel::pack_normal(site.normal), vec3(0),
                                 kernel::pack_normal(site.face_normal)};
            });
            for (std::size_t k = count; k < points.size(); ++k) points[k] = points[k - count];
          }};
}

/// Scattered light has lost its direction, so these are the moments of light that is even all over the hemisphere.
void add_even_moments(const vec3& light, const vec3& normal, vec3* moments) {
  moments[0] += normal * (kernel::luminance(light) * 2 / 3);
  for (int axis = 0; axis < 3; ++axis) moments[1 + axis] += light * normal[axis];
}

}  // namespace

Backlight::Backlight(const Stage& stage, const TexelMap& map) {
  for (std::uint32_t i = 0; i < map.texels.size() && stage.has(kernel::feature_translucency); ++i) {
    const Texel& texel = map.texels[i];
    if (map.world->material(map.facets[map.facet_of(texel, texel.anchor)].triangle).translucency == 0) continue;
    indices_.push_back(i);
    texels_.push_back(texel);
  }
  if (texels_.empty()) return;
  weights_ = average_over_texels(stage.device(), map, texels_, Kernel::average_translucency);
  integrator_ = std::make_unique<Integrator>(stage, far_sides(map, texels_));
}

void Backlight::add_to(Traced& traced, TracePlan plan, const TraceRun& run) {
  if (!integrator_) return;
  const std::size_t moments = moment_count(plan.basis);
  plan.seed = ~plan.seed;
  plan.basis = kernel::basis_none;
  plan.stationary_lights = true;  // An engine lights only the side that faces them.
  const std::vector<ReceivedLight> behind = integrator_->trace(plan, run).light;
  for (std::size_t i = 0; i < behind.size(); ++i) {
    const vec3 far = weights_[i];
    const float near = weights_[i].w;
    std::size_t first_moment = 2 * moments * indices_[i];
    for (const auto layer : {&ReceivedLight::sampled, &ReceivedLight::gathered}) {
      Layer& own = traced.light[indices_[i]].*layer;
      const Layer& other = behind[i].*layer;
      own = {own.light * near + other.light * far,
             own.variance * near * near + other.variance * kernel::square(kernel::luminance(far))};
      for (std::size_t k = 0; k < moments; ++k) traced.moments[first_moment + k] *= near;
      if (moments > 0) add_even_moments(other.light * far, texels_[i].middle.normal, &traced.moments[first_moment]);
      first_moment += moments;
    }
  }
}

}  // namespace lightkiln

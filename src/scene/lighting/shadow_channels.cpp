#include "scene/lighting/shadow_channels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

namespace lightkiln {
namespace {

struct Candidate {
  Light* light = nullptr;
  Sphere reach;
  unsigned taken = 0;  ///< A bit for each channel that an overlapping light has.
  bool settled = false;

  [[nodiscard]] bool overlaps(const Candidate& other) const {
    return distance(reach.center, other.reach.center) < reach.radius + other.reach.radius;
  }
  /// The light with the fewest channels left goes next (Brelaz 1979); of those, the one that reaches and shows most.
  [[nodiscard]] auto urgency() const {
    return std::tuple(!settled, std::popcount(taken), light->type == LightType::directional, reach.radius,
                      length(light->intensity));
  }
};

}  // namespace

Sphere reach_of(const Light& light) {
  if (light.type == LightType::directional || light.range <= 0)
    return {light.position, std::numeric_limits<double>::infinity()};
  if (light.type != LightType::spot || light.cos_outer <= 0.5F) return {light.position, light.range};
  const double radius = light.range / (2 * light.cos_outer);
  return {light.position + dvec3(light.direction) * radius, radius};
}

void assign_shadow_channels(std::span<Light> lights, Observer& observer) {
  std::vector<Candidate> candidates;
  for (Light& light : lights) {
    if (light.mobility == Mobility::stationary) candidates.push_back({&light, reach_of(light)});
  }
  for (std::size_t turn = 0; turn < candidates.size(); ++turn) {
    Candidate& next = *std::ranges::max_element(candidates, {}, &Candidate::urgency);
    next.settled = true;
    const int channel = std::countr_one(next.taken);
    std::array<std::string_view, mask_channels> rivals;
    for (Candidate& other : candidates) {
      if (!next.overlaps(other)) continue;
      if (other.light->channel >= 0) rivals[other.light->channel] = other.light->name;
      if (channel < mask_channels) other.taken |= 1U << channel;
    }
    if (channel < mask_channels) {
      next.light->channel = channel;
      continue;
    }
    next.light->mobility = Mobility::fixed;
    observer.warn(
        fmt::format("the stationary light \"{}\" is baked as static, since it overlaps \"{}\", which take all four "
                    "channels of the shadowmask; give them shorter ranges",
                    next.light->name, fmt::join(rivals, "\", \"")));
  }
}

bool has_shadowmask(std::span<const Light> lights) {
  return std::ranges::any_of(lights, [](const Light& light) { return light.channel >= 0; });
}

}  // namespace lightkiln

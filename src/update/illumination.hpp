// The lights, the emitters and the sky of one light group, sampled on the host.
#pragma once

#include "update/scene_part.hpp"

namespace lightkiln {

/// One sample of the light that could reach a place.
struct Arrival {
  Beam beam;    ///< From the place to the light.
  vec3 lux{0};  ///< On a surface that faces it, if nothing is in the way.
  /// About the light's width, in radians, for the shadows that it casts.
  float width = 0;
  const Light* light = nullptr;  ///< Null for an emitter or the sky.
};

/// A cookie counts by its mean colour. `origin` is that of the place's frame.
Arrival arrival_from(const Scene& scene, const Light& light, const dvec3& origin, const vec3& place, const vec2& u);

/// The share of an arrival that passes a part.
vec3 passage(const ScenePart& part, const Arrival& arrival, Dice& dice);

/// The sky at a low resolution, as its peaks, which are sampled, and the rest, which scattered rays find.
class SplitSky {
 public:
  explicit SplitSky(const Sky& sky);

  [[nodiscard]] vec3 even(const vec3& direction) const;
  [[nodiscard]] bool has_peaks() const { return !sums_.empty() && sums_.back() > 0; }
  [[nodiscard]] Arrival sample_peaks(const vec3& place, Dice& dice) const;

 private:
  float turn_;
  Image<vec3> even_;
  std::vector<vec3> peaks_;   ///< The lux of each pixel.
  std::vector<double> sums_;  ///< Running sums of their luminance.
};

/// Picks points on an instance of a part by area.
class InstancePoints {
 public:
  InstancePoints(const ScenePart& part, std::uint32_t instance);

  [[nodiscard]] float area() const { return sums_.empty() ? 0 : static_cast<float>(sums_.back()); }
  /// On the front.
  [[nodiscard]] Contact at(float share, const vec2& u) const;

 private:
  const ScenePart& part_;
  std::uint32_t instance_;
  std::vector<double> sums_;
};

class Illumination {
 public:
  /// The lights are those of `scene`, and the emitters those of `lasting`. `sky` is null if it is in another group. All
  /// must outlive it.
  Illumination(const Scene& scene, const ScenePart& lasting, const SplitSky* sky, const std::string& group,
               const dvec3& origin);

  /// From now on, favours those that reach these places.
  void aim_at(std::span<const vec3> places);
  /// One of them by chance. `weight` becomes the inverse of that.
  [[nodiscard]] Arrival sample(const vec3& place, float u, Dice& dice, float& weight) const;

 private:
  [[nodiscard]] Arrival sample_one(std::size_t which, const vec3& place, Dice& dice) const;

  const Scene& scene_;
  const ScenePart& lasting_;
  const SplitSky* sky_;
  dvec3 origin_;
  std::vector<const Light*> lights_;
  std::vector<InstancePoints> emitters_;
  std::vector<double> sums_;  ///< Of the chances of the lights, the emitters and the sky.
};

}  // namespace lightkiln

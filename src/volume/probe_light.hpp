// A probe's light as spherical harmonics, and its packing.
#pragma once

#include <glm/gtc/type_precision.hpp>

#include "core/math.hpp"
#include "lightkiln/volume.hpp"

namespace lightkiln {

/// As Probe::moments.
using Harmonics = std::array<vec3, 9>;

/// The radiance towards `direction`, with the second and third bands scaled. It may be negative.
vec3 convolve(const Harmonics& sh, const vec3& direction, float linear, float quadratic);

inline vec3 diffuse(const Harmonics& sh, const vec3& normal) { return max(convolve(sh, normal, 2.F / 3, 0.25F), 0.F); }
inline vec3 scattered(const Harmonics& sh, const vec3& view, float g) { return max(convolve(sh, view, g, g * g), 0.F); }

/// Adds the moments of light that comes from one direction.
void add_parallel_light(Harmonics& sh, const vec3& direction, const vec3& lux);

/// If the diffuse light goes negative for some normal, takes the share `amount` of the blur that would just cure that.
void smooth_ringing(Harmonics& sh, float amount);

/// Radiance on the usual orthonormal basis, in the same order.
Harmonics orthonormal(const Harmonics& sh);

struct ProbeLight {
  Harmonics sh{};
  vec4 sky{0};  ///< Probe::sky, then Probe::sun.
  vec4 mask{0};
  /// The part of `sh` that is known exactly, as in Probe. Only a finished lookup has it.
  vec3 sun_direction{0, 1, 0};
  vec3 sunlight{0};

  void add(const ProbeLight& other, float weight) {
    for (std::size_t k = 0; k < sh.size(); ++k) sh[k] += other.sh[k] * weight;
    sky += other.sky * weight;
    mask += other.mask * weight;
  }
  [[nodiscard]] Harmonics without_sun() const;
  [[nodiscard]] vec3 diffuse(const vec3& normal) const;
  [[nodiscard]] vec3 scattered(const vec3& view, float g) const;
  [[nodiscard]] Probe to_probe() const;
};

/// The layers of the texture `detail`: six of moments, the sky and the sun, and the shadowmask if there is one.
inline constexpr int max_detail_layers = 8;

struct PackedLight {
  std::uint32_t ambient = 0;  ///< The first moment over the volume's scale, as RGB9E5.
  std::array<glm::i8vec4, max_detail_layers> detail{};
};

PackedLight pack(const ProbeLight& light, float scale);

/// A probe's values as a sampler gives them.
struct FilteredLight {
  vec3 ambient{0};
  std::array<vec4, max_detail_layers> detail{};

  void add(const PackedLight& packed, float weight);
  [[nodiscard]] ProbeLight unpack(float scale) const;
};

}  // namespace lightkiln

#include "volume/probe_light.hpp"

#include "backend/shader_types.hpp"
#include "encode/floats.hpp"

namespace lightkiln {
namespace {

constexpr int sky_layer = 6;
constexpr int mask_layer = 7;

constexpr std::size_t tried_normals = 128;
using AtNormals = std::array<float, tried_normals>;

/// What each harmonic gives to diffuse light at normals all round.
const std::array<AtNormals, std::tuple_size_v<Harmonics>>& diffuse_basis() {
  static const auto basis = [] {
    std::array<AtNormals, std::tuple_size_v<Harmonics>> made{};
    for (std::size_t k = 0; k < made.size(); ++k) {
      Harmonics alone{};
      alone[k] = vec3(1);
      for (std::uint32_t i = 0; i < tried_normals; ++i)
        made[k][i] = convolve(alone, shader::spiral_direction(i, tried_normals), 2.F / 3, 1.F / 4).x;
    }
    return made;
  }();
  return basis;
}

/// Whether the diffuse light of any channel is below zero, once the bands are scaled by `w` and its cube.
bool rings(const Harmonics& sh, float w) {
  const auto& basis = diffuse_basis();
  int below_zero = 0;
  for (int c = 0; c < 3; ++c) {
    if (!(sh[0][c] > 0)) continue;
    std::array<float, std::tuple_size_v<Harmonics>> scaled{};
    for (std::size_t k = 1; k < sh.size(); ++k) scaled[k] = sh[k][c] * (k < 4 ? w : w * w * w);
    for (std::size_t i = 0; i < tried_normals; ++i) {
      float light = sh[0][c];
      for (std::size_t k = 1; k < sh.size(); ++k) light += scaled[k] * basis[k][i];
      below_zero += light < 0 ? 1 : 0;
    }
  }
  return below_zero > 0;
}

/// A bound that spares most probes the search.
bool cannot_ring(const Harmonics& sh) {
  const vec3 linear = sqrt(sh[1] * sh[1] + sh[2] * sh[2] + sh[3] * sh[3]);
  const vec3 quadratic = sqrt(0.75F * (sh[4] * sh[4] + sh[5] * sh[5] + sh[7] * sh[7] + sh[8] * sh[8]) + sh[6] * sh[6]);
  return all(lessThanEqual(2.F * linear + 1.25F * quadratic, sh[0]));
}

}  // namespace

void add_parallel_light(Harmonics& sh, const vec3& direction, const vec3& lux) {
  for (std::uint32_t k = 0; k < sh.size(); ++k) sh[k] += lux * (shader::sh_polynomial(k, direction) / (4 * shader::pi));
}

vec3 convolve(const Harmonics& sh, const vec3& d, float linear, float quadratic) {
  const vec3 second = sh[1] * d.y + sh[2] * d.z + sh[3] * d.x;
  const vec3 third = 1.5F * (sh[4] * (d.x * d.y) + sh[5] * (d.y * d.z) + sh[7] * (d.x * d.z)) +
                     sh[6] * (1.5F * d.z * d.z - 0.5F) + sh[8] * (0.75F * (d.x * d.x - d.y * d.y));
  return sh[0] + second * (3 * linear) + third * (5 * quadratic);
}

void smooth_ringing(Harmonics& sh, float amount) {
  if (amount == 0 || cannot_ring(sh) || !rings(sh, 1)) return;
  // A Gaussian blur on the sphere scales the bands by w and w^3. No real light needs w below a half.
  float enough = 0.5F;
  float too_little = 1;
  for (int step = 0; step < 7; ++step) {
    const float middle = (enough + too_little) / 2;
    (rings(sh, middle) ? too_little : enough) = middle;
  }
  const float w = std::pow(enough, amount);
  for (std::size_t k = 1; k < sh.size(); ++k) sh[k] *= k < 4 ? w : w * w * w;
}

Harmonics orthonormal(const Harmonics& sh) {
  constexpr std::array factors{0.282095F, 0.488603F, 0.488603F, 0.488603F, 0.546274F,
                               0.546274F, 0.630783F, 0.546274F, 0.546274F};
  Harmonics result;
  for (std::size_t k = 0; k < sh.size(); ++k) result[k] = sh[k] * (4 * shader::pi * factors[k]);
  return result;
}

Harmonics ProbeLight::without_sun() const {
  Harmonics rest = sh;
  add_parallel_light(rest, sun_direction, -sunlight);
  return rest;
}

vec3 ProbeLight::diffuse(const vec3& normal) const {
  return lightkiln::diffuse(without_sun(), normal) +
         sunlight * (std::max(dot(normal, sun_direction), 0.F) / shader::pi);
}

vec3 ProbeLight::scattered(const vec3& view, float g) const {
  return lightkiln::scattered(without_sun(), view, g) +
         sunlight * shader::henyey_greenstein(dot(view, sun_direction), g);
}

Probe ProbeLight::to_probe() const {
  Probe probe{
      {}, to_array(vec3(sky)), sky.w, {mask.x, mask.y, mask.z, mask.w}, to_array(sun_direction), to_array(sunlight)};
  std::ranges::transform(sh, probe.moments.begin(), to_array<float>);
  return probe;
}

PackedLight pack(const ProbeLight& light, float scale) {
  std::array<vec4, max_detail_layers> detail{};
  for (int i = 0; i < 24; ++i) {
    const float mean = light.sh[0][i % 3];
    detail[i / 4][i % 4] = mean > 0 ? light.sh[1 + i / 3][i % 3] / mean : 0;
  }
  detail[sky_layer] = light.sky;
  detail[mask_layer] = light.mask;
  PackedLight packed{to_rgb9e5(light.sh[0] / scale)};
  std::ranges::transform(detail, packed.detail.begin(),
                         [](const vec4& value) { return glm::i8vec4(round(clamp(value, -1.F, 1.F) * 127.F)); });
  return packed;
}

void FilteredLight::add(const PackedLight& packed, float weight) {
  ambient += from_rgb9e5(packed.ambient) * weight;
  for (std::size_t k = 0; k < detail.size(); ++k) detail[k] += vec4(packed.detail[k]) * (weight / 127);
}

ProbeLight FilteredLight::unpack(float scale) const {
  ProbeLight light{{ambient * scale}, detail[sky_layer], detail[mask_layer]};
  for (int i = 0; i < 24; ++i) light.sh[1 + i / 3][i % 3] = detail[i / 4][i % 4] * light.sh[0][i % 3];
  return light;
}

}  // namespace lightkiln

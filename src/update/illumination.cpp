#include "update/illumination.hpp"

#include <numeric>

#include "core/parallel.hpp"
#include "core/srgb.hpp"
#include "scene/lighting/light_groups.hpp"

namespace lightkiln {
namespace {

using shader::luminance;
using shader::pi;

constexpr int sky_columns = 256;
/// What is this many times as bright as the mean sky is a peak.
constexpr float peak_contrast = 4;
/// What light that is blocked counts for in the chance of its being sampled.
constexpr float hidden_worth = 1e-3F;
constexpr std::size_t most_pilot_rays = 1U << 16U;

vec3 mean_cookie(const Scene& scene, const Light& light) {
  constexpr std::size_t taps = 16;
  if (!light.cookie) return vec3(1);
  const std::vector<glm::u8vec4>& pixels = scene.images[light.cookie->image].pixels;
  vec3 sum(0);
  for (std::size_t k = 0; k < taps; ++k) {
    const glm::u8vec4 pixel = pixels[shader::hash(static_cast<std::uint32_t>(k)) % pixels.size()];
    sum += vec3(srgb_table()[pixel.x], srgb_table()[pixel.y], srgb_table()[pixel.z]);
  }
  // The taps may miss all of its bright parts.
  return (sum + 1.F) / float{taps + 1};
}

/// The share of its intensity that a lamp sends along `out`.
float beam_share(const Light& lamp, const vec3& out) {
  const float cosine = dot(out, lamp.direction);
  float share = 1;
  if (lamp.type == LightType::spot)
    share = shader::square(
        std::clamp((cosine - lamp.cos_outer) / std::max(lamp.cos_inner - lamp.cos_outer, 1e-3F), 0.F, 1.F));
  if (lamp.type >= LightType::rectangle) share = cosine <= 0 ? 0 : lamp.profile.pixels.empty() ? cosine : 1;
  if (lamp.profile.pixels.empty()) return share;
  const vec3 right = lamp.right();
  const float turns = glm::fract(std::atan2(dot(out, cross(right, lamp.direction)), dot(out, right)) / (2 * pi));
  const int column = static_cast<int>(std::lround(turns * static_cast<float>(lamp.profile.width))) % lamp.profile.width;
  const int row = static_cast<int>(std::lround(std::acos(std::clamp(cosine, -1.F, 1.F)) / profile_step));
  return share * lamp.profile.at(column, std::min(row, lamp.profile.height - 1));
}

/// Within a disc of radius 1 across `axis`.
vec3 across(const vec3& axis, const vec2& u) {
  return shader::from_frame({vec2(shader::cosine_direction(u)), 0}, shader::any_tangent(axis), axis);
}

}  // namespace

Arrival arrival_from(const Scene& scene, const Light& light, const dvec3& origin, const vec3& place, const vec2& u) {
  const vec3 intensity = light.intensity * mean_cookie(scene, light);
  if (light.type == LightType::directional)
    return {{place, normalize(across(light.direction, u) * light.radius - light.direction)},
            intensity,
            2 * light.radius,
            &light};
  vec3 offset = vec3(light.position - origin) - place;
  const float middle = std::max(length(offset), 1e-10F);
  float radius = light.radius;
  if (light.type == LightType::rectangle) {
    offset += light.right() * ((u.x - 0.5F) * light.size.x) +
              cross(light.right(), light.direction) * ((u.y - 0.5F) * light.size.y);
    radius = std::min(light.size.x, light.size.y) / 2;
  } else if (radius > 0) {
    offset += across(light.type == LightType::disc ? light.direction : offset / middle, u) * radius;
  }
  const float span = std::max(length(offset), 1e-10F);
  const float fade = light.range > 0 ? std::max(1 - shader::square(shader::square(middle / light.range)), 0.F) : 1;
  const float reach = (light.type <= LightType::spot ? span - radius : span) * 0.9999F;
  return {{place, offset / span, reach},
          intensity * (fade * beam_share(light, -offset / span) / shader::square(std::max(span, radius / 2))),
          2 * radius / middle,
          &light};
}

vec3 passage(const ScenePart& part, const Arrival& arrival, Dice& dice) {
  vec3 tint(1);
  return part.follow(arrival.beam, dice, tint, arrival.light != nullptr ? arrival.light->bulb_radius : 0).is_sky()
             ? tint
             : vec3(0);
}

SplitSky::SplitSky(const Sky& sky) : turn_(sky.rotation / (2 * pi)), even_(1, 1, sky.color) {
  const Image<vec3>& image = sky.image;
  if (image.pixels.empty()) return;
  Image<vec4> sums(std::min(image.width, sky_columns), std::min(image.height, sky_columns / 2), vec4(0));
  for (int y = 0; y < image.height; ++y) {
    const float top = pi * static_cast<float>(y) / static_cast<float>(image.height);
    const float angle = 2 * pi * (std::cos(top) - std::cos(top + pi / static_cast<float>(image.height))) /
                        static_cast<float>(image.width);
    for (int x = 0; x < image.width; ++x)
      sums.at(x * sums.width / image.width, y * sums.height / image.height) +=
          vec4(image.at(x, y) * sky.color, 1) * angle;
  }
  const float most =
      peak_contrast * luminance(std::accumulate(sums.pixels.begin(), sums.pixels.end(), vec4(0))) / (4 * pi);
  even_ = {sums.width, sums.height};
  double total = 0;
  for (std::size_t i = 0; const vec4& sum : sums.pixels) {
    const float even = std::min(most * sum.w / std::max(luminance(sum), 1e-30F), 1.F);
    even_.pixels[i++] = vec3(sum) * (even / std::max(sum.w, 1e-30F));
    sums_.push_back(total += luminance(peaks_.emplace_back(vec3(sum) * (1 - even))));
  }
}

vec3 SplitSky::even(const vec3& direction) const {
  if (even_.pixels.size() == 1) return even_.pixels[0];
  const vec2 uv(glm::fract(0.5F + std::atan2(direction.z, direction.x) / (2 * pi) + turn_),
                std::acos(std::clamp(direction.y, -1.F, 1.F)) / pi);
  return bilinear(even_, uv);
}

Arrival SplitSky::sample_peaks(const vec3& place, Dice& dice) const {
  const std::size_t pixel = pick_by_sums(sums_, dice.unit());
  const vec2 uv = (vec2(pixel % even_.width, pixel / even_.width) + dice.square()) / vec2(even_.width, even_.height);
  const float azimuth = 2 * pi * (uv.x - 0.5F - turn_);
  const vec3 direction(std::cos(azimuth) * std::sin(pi * uv.y), std::cos(pi * uv.y),
                       std::sin(azimuth) * std::sin(pi * uv.y));
  return {{place, direction},
          peaks_[pixel] * (static_cast<float>(sums_.back()) / std::max(luminance(peaks_[pixel]), 1e-30F)),
          // About the width of a patch that is as bright as this pixel and holds all the peaks.
          std::sqrt(static_cast<float>(sums_.back()) / std::max(luminance(peaks_[pixel]), 1e-30F)) * 2 * pi /
              static_cast<float>(even_.width)};
}

InstancePoints::InstancePoints(const ScenePart& part, std::uint32_t instance) : part_(part), instance_(instance) {
  const Instance& own = part.scene().instances[instance];
  const Mesh& mesh = part.scene().meshes[own.mesh];
  const glm::dmat3 linear(own.to_world);
  double sum = 0;
  for (const uvec3& v : mesh.triangles) {
    const dvec3 first = mesh.positions[v.x];
    sums_.push_back(sum += length(cross(linear * (dvec3(mesh.positions[v.y]) - first),
                                        linear * (dvec3(mesh.positions[v.z]) - first))) /
                           2);
  }
}

Contact InstancePoints::at(float share, const vec2& u) const {
  const vec2 b = shader::uniform_triangle(u);
  return part_.at(instance_, static_cast<std::uint32_t>(pick_by_sums(sums_, share)), {1 - b.x - b.y, b});
}

Illumination::Illumination(const Scene& scene, const ScenePart& lasting, const SplitSky* sky, const std::string& group,
                           const dvec3& origin)
    : scene_(scene), lasting_(lasting), sky_(sky != nullptr && sky->has_peaks() ? sky : nullptr), origin_(origin) {
  for (const Light& light : scene.lights) {
    if (light.mobility != Mobility::movable && is_in_group(light.group, group)) lights_.push_back(&light);
  }
  for (std::uint32_t i = 0; i < lasting.scene().instances.size(); ++i) {
    const Material& material = lasting.scene().material_of(lasting.scene().instances[i]);
    if (material.emission == vec3(0) || !is_in_group(material.group, group)) continue;
    if (!(emitters_.emplace_back(lasting, i).area() > 0)) emitters_.pop_back();
  }
  sums_.resize(lights_.size() + emitters_.size() + (sky_ != nullptr ? 1 : 0));
  std::iota(sums_.begin(), sums_.end(), 1);
}

Arrival Illumination::sample_one(std::size_t which, const vec3& place, Dice& dice) const {
  if (which < lights_.size()) return arrival_from(scene_, *lights_[which], origin_, place, dice.square());
  if (which == lights_.size() + emitters_.size()) return sky_->sample_peaks(place, dice);
  const InstancePoints& emitter = emitters_[which - lights_.size()];
  const float share = dice.unit();
  Contact spot = emitter.at(share, dice.square());
  spot.back = dot(spot.point.normal, place - spot.point.position) < 0;
  const vec3 offset = spot.start() - place;
  const float span = std::max(length(offset), 1e-10F);
  // No emitter fills more than the whole view.
  const float angle =
      std::min(emitter.area() * std::abs(dot(spot.point.normal, offset)) / (span * span * span), 16 * pi);
  return {
      {place, offset / span, span * 0.999F}, lasting_.response(spot).emitted * angle, std::sqrt(emitter.area()) / span};
}

void Illumination::aim_at(std::span<const vec3> places) {
  if (sums_.empty() || places.empty()) return;
  const std::size_t tries = std::clamp<std::size_t>(most_pilot_rays / sums_.size(), 2, places.size() + 1);
  parallel_for(sums_.size(), 1, [&](std::size_t which) {
    double light = 0;
    for (std::size_t k = 0; k < tries; ++k) {
      Dice dice{static_cast<std::uint32_t>(k)};
      const Arrival arrival = sample_one(which, places[k * places.size() / tries], dice);
      if (arrival.lux != vec3(0)) light += luminance(arrival.lux * (passage(lasting_, arrival, dice) + hidden_worth));
    }
    // A dim light may be all the light of the place that its shadow falls on.
    sums_[which] = std::sqrt(light);
  });
  const double least =
      hidden_worth * std::accumulate(sums_.begin(), sums_.end(), 1e-30) / static_cast<double>(sums_.size());
  for (double sum = 0; double& own : sums_) own = sum += own + least;
}

Arrival Illumination::sample(const vec3& place, float u, Dice& dice, float& weight) const {
  weight = 0;
  if (sums_.empty()) return {};
  const std::size_t which = pick_by_sums(sums_, u);
  weight = static_cast<float>(sums_.back() / (sums_[which] - (which > 0 ? sums_[which - 1] : 0)));
  return sample_one(which, place, dice);
}

}  // namespace lightkiln

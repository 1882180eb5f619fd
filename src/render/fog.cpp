#include "render/fog.hpp"

#include "core/parallel.hpp"
#include "scene/measure.hpp"

namespace lightkiln {
namespace {

constexpr std::size_t steps_at_once = 1U << 19U;
/// With more lights than this, each step picks among them.
constexpr std::uint32_t max_shadow_rays = 8;
/// Bayer's order, in which each 4 x 4 square of pixels shares out the places within a step.
constexpr std::array dither{0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5};

/// From 0 to 1, with a mean of a half.
float value_noise(const dvec3& point) {
  const vec3 blend = smoothstep(0.0, 1.0, fract(point));
  const uvec3 low = ivec3(mod(floor(point), 65536.0));
  float sum = 0;
  for (int k = 0; k < 8; ++k) {
    const uvec3 side = unflatten(k, ivec3(2));
    const vec3 shares = mix(1.F - blend, blend, vec3(side));
    const uvec3 corner = (low + side) & 65535U;
    sum += shader::to_unit(shader::hash(corner.x | corner.y << 16U, corner.z)) * shares.x * shares.y * shares.z;
  }
  return sum;
}

/// The stretch of one pixel's ray that lies in the fog.
struct March {
  dvec3 first{0};
  vec3 direction{0};
  float step = 0;

  March(const ViewRay& ray, float depth, const Bounds<dvec3>& box, int steps, const ivec2& pixel)
      : direction(ray.direction) {
    const dvec3 inverse = 1.0 / mix(dvec3(ray.direction), dvec3(1e-30), equal(ray.direction, vec3(0)));
    const dvec3 enter = min((box.low - ray.origin) * inverse, (box.high - ray.origin) * inverse);
    const dvec3 leave = max((box.low - ray.origin) * inverse, (box.high - ray.origin) * inverse);
    const double start = std::clamp(std::max({enter.x, enter.y, enter.z}), 0.0, 1e12);
    step = static_cast<float>(std::max(std::min({leave.x, leave.y, leave.z, double{depth}}) - start, 0.0) / steps);
    first = ray.origin + dvec3(direction) * (start + step * (dither[pixel.y % 4 * 4 + pixel.x % 4] + 0.5) / 16);
  }

  [[nodiscard]] dvec3 point(std::size_t index) const {
    return first + dvec3(direction * step) * static_cast<double>(index);
  }
};

/// What each step scatters of the scene's lights, for each unit of optical depth.
std::vector<vec4> direct_light(const DeviceScene& device_scene, std::span<const March> marches, std::size_t steps,
                               std::size_t first_pixel, float g) {
  Device& device = device_scene.device();
  const std::size_t count = marches.size() * steps;
  const Array<shader::Ray> views = device.allocate(buffer::host_rays, count);
  device.write(views, [&](std::span<shader::Ray> rays) {
    parallel_for(count, 4096, [&](std::size_t i) {
      rays[i] = {marches[i / steps].point(i % steps) - device_scene.world().origin, 0, marches[i / steps].direction,
                 static_cast<std::uint32_t>(first_pixel * steps + i)};
    });
  });
  const Array<vec4> light = device.allocate(buffer::target_term, count);
  const std::uint32_t lights = device_scene.fixture_count();
  const std::uint32_t turns = std::min(lights, max_shadow_rays);
  const auto record = [&](Commands& commands, std::size_t begin, std::size_t end) {
    const auto first = static_cast<std::uint32_t>(begin);
    for (std::uint32_t turn = 0; turn < turns; ++turn) {
      const std::uint32_t shadows = commands.new_queue();
      const std::uint32_t first_light = turn * lights / turns;
      const std::uint32_t light_count = (turn + 1) * lights / turns - first_light;
      commands.dispatch(pass::spawn_in_fog, {first, shadows, first_light, light_count, g}, end - begin);
      commands.dispatch(pass::trace_shadow, {shadows});
    }
    commands.dispatch(pass::store_results, {first}, end - begin);
  };
  device.run({"fog", count, [](std::size_t item) { return item; }, record});
  return device.download(light).to_vector();
}

/// The volume holds static lights' direct light too, which must not count twice. As much of each as its first band has
/// room for is taken out.
Harmonics without_direct_light(const ProbeLight& probe, const dvec3& point, std::span<const Light* const> lights) {
  Harmonics sh{probe.sh[0], probe.sh[1], probe.sh[2], probe.sh[3]};
  for (const Light* light : lights) {
    const vec3 offset = light->type == LightType::directional ? -light->direction : vec3(light->position - point);
    const vec3 toward = offset / std::max(length(offset), 1e-20F);
    const vec3 unshadowed = light->intensity / (4 * shader::pi * std::max(dot(offset, offset), 1e-20F));
    const vec3 most =
        light == lights[0] && light->type == LightType::directional ? unshadowed * probe.sky.w : unshadowed;
    // Smoothing shortens the first band, and light from elsewhere cancels some of it.
    const vec3 own =
        clamp(1.5F * (sh[1] * toward.y + sh[2] * toward.z + sh[3] * toward.x), vec3(0), max(min(most, sh[0]), 0.F));
    sh[0] -= own;
    for (std::uint32_t k = 1; k < 4; ++k)
      sh[k] = clamp(sh[k] - own * shader::sh_polynomial(k, toward), -abs(sh[0]), abs(sh[0]));
  }
  return sh;
}

/// What fog scatters of the volume's light, but for that which the picture gets in another way.
vec3 from_volume(const ResidentVolume& volume, const RenderSettings& settings, std::span<const Light* const> marched,
                 const dvec3& point, const vec3& view) {
  const float g = settings.fog_anisotropy;
  if (!marched.empty()) return scattered(without_direct_light(volume.probed_at(point), point, marched), view, g);
  const ProbeLight probe = volume.at(point);
  return settings.shafts >= ShaftMethod::billboards ? scattered(probe.without_sun(), view, g)
                                                    : probe.scattered(view, g);
}

std::vector<const Light*> brightest_static_lights(const Scene& scene) {
  std::vector<const Light*> lights;
  for (const Light& light : scene.lights) {
    if (light.mobility == Mobility::fixed) lights.push_back(&light);
  }
  std::ranges::stable_sort(lights, std::greater{}, [](const Light* light) {
    return std::pair(light->type == LightType::directional, shader::luminance(light->intensity));
  });
  lights.resize(std::min<std::size_t>(lights.size(), max_shadow_rays));
  return lights;
}

/// Five taps a side, the outer ones at half weight, take each of the sixteen dither places equally.
vec4 blurred(const Image<vec4>& fog, const Image<float>& depths, const ivec2& pixel) {
  vec4 sum(0);
  float total = 0;
  const float depth = depths.at(pixel.x, pixel.y);
  for (int k = 0; k < 25; ++k) {
    const ivec2 step(k % 5 - 2, k / 5 - 2);
    const ivec2 other = pixel + step;
    if (!fog.contains(other.x, other.y)) continue;
    const float gap = std::abs(depths.at(other.x, other.y) - depth) / std::max(depth, 1e-20F);
    const float weight =
        (std::abs(step.x) == 2 ? 0.5F : 1) * (std::abs(step.y) == 2 ? 0.5F : 1) * shader::saturate(2 - gap / 0.05F);
    sum += fog.at(other.x, other.y) * weight;
    total += weight;
  }
  return sum / total;
}

}  // namespace

void add_fog(const BakedScene& baked, const RenderSettings& settings, float extinction, const Viewpoint& view,
             const DeviceScene* lit, Picture& picture, const std::function<void(double)>& progress) {
  const Bounds<dvec3> box = baked.volume ? baked.volume->grid.bounds() : measure_static(baked.scene).bounds;
  const bool marches_lights = lit != nullptr && lit->fixture_count() > 0;
  const std::vector<const Light*> marched =
      marches_lights ? brightest_static_lights(baked.scene) : std::vector<const Light*>{};
  const std::size_t steps = settings.fog_steps;
  Image<vec4> fog(view.size.x, view.size.y);  // Scattered light, and transmittance.
  const auto pixel_of = [&](std::size_t i) { return ivec2(i % fog.width, i / fog.width); };

  for (std::size_t first = 0; first < fog.pixels.size(); first += steps_at_once / steps) {
    progress(static_cast<double>(first) / static_cast<double>(fog.pixels.size()));
    std::vector<March> marches;
    for (std::size_t i = first; i < std::min(first + steps_at_once / steps, fog.pixels.size()); ++i)
      marches.emplace_back(view.ray(vec2(pixel_of(i)) + 0.5F), picture.depths.pixels[i], box, settings.fog_steps,
                           pixel_of(i));
    const std::vector<vec4> direct =
        marches_lights ? direct_light(*lit, marches, steps, first, settings.fog_anisotropy) : std::vector<vec4>{};
    parallel_for(marches.size(), 16, [&](std::size_t i) {
      vec4 sum(0, 0, 0, 1);
      for (std::size_t k = 0; k < steps && marches[i].step > 0; ++k) {
        const dvec3 point = marches[i].point(k);
        vec3 light = direct.empty() ? vec3(0) : vec3(direct[i * steps + k]);
        if (baked.volume) light += from_volume(*baked.volume, settings, marched, point, marches[i].direction);
        const float patch =
            settings.fog_noise > 0
                ? 2 * glm::smoothstep(0.2F, 0.8F, value_noise(point / double{settings.fog_noise_size})) - 1
                : 0;
        const float lost = -sum.w * std::expm1(-extinction * (1 + settings.fog_noise * patch) * marches[i].step);
        sum += vec4(light, -1) * lost;
      }
      fog.pixels[first + i] = sum;
    });
  }
  parallel_for(fog.pixels.size(), 1024, [&](std::size_t i) {
    const vec4 own = blurred(fog, picture.depths, pixel_of(i));
    picture.radiance.pixels[i] = picture.radiance.pixels[i] * own.w + vec3(own);
  });
}

}  // namespace lightkiln

#include "render/shading.hpp"

#include "core/parallel.hpp"
#include "core/shared_bytes.hpp"
#include "scene/measure.hpp"

namespace lightkiln {
namespace {

/// Trilinear, as Unity reads one: three quarters of weights for the normal, then the occlusion.
std::array<vec4, 4> read_proxy(const DenseTexture& proxy, const dvec3& point) {
  const DenseGrid& grid = proxy.grid;
  const dvec3 share =
      (transform_point(inverse(grid.to_world), point) - grid.bounds.low) / max(grid.bounds.size(), 1e-30);
  const vec3 last = grid.resolution - 1;
  const vec3 place =
      clamp(grid.at_corners ? vec3(share) * last : vec3(share) * vec3(grid.resolution) - 0.5F, vec3(0), last);
  std::array<vec4, 4> quarters{};
  for (int k = 0; k < 8; ++k) {
    const ivec3 side = unflatten(k, ivec3(2));
    const vec3 weights = mix(1.F - fract(place), fract(place), vec3(side));
    for (int quarter = 0; quarter < 4; ++quarter) {
      const std::size_t texel =
          flatten(min(ivec3(place) + side, ivec3(last)) + ivec3(quarter * grid.resolution.x, 0, 0), proxy.texture.size);
      quarters[quarter] +=
          load_unaligned<vec4>(&proxy.texture.levels[0][texel * sizeof(vec4)]) * (weights.x * weights.y * weights.z);
    }
  }
  return quarters;
}

/// Traces the light of fragments whose sites are about `origin`.
class FragmentTracer {
 public:
  FragmentTracer(const DeviceScene& device_scene, std::span<const Fragment> fragments, const dvec3& origin)
      : device_(device_scene.device()),
        integrator_(device_scene,
                    point_receivers(device_, points_of(fragments, origin - device_scene.world().origin),
                                    [=](std::uint32_t i) { return fragments[i].distance * pixel_angle + 1e-20F; })) {}

  [[nodiscard]] std::vector<vec3> trace(const TracePlan& plan) {
    const Download<vec4> light = device_.download(integrator_.trace(plan).layers[0].terms[0]);
    return {light.wait().begin(), light.wait().end()};
  }

 private:
  /// Near enough for grouping.
  static constexpr float pixel_angle = 1.F / 500;

  static std::vector<shader::Point> points_of(std::span<const Fragment> fragments, const dvec3& shift) {
    std::vector<shader::Point> points;
    for (const Fragment& fragment : fragments) points.push_back(moved_point(fragment.site, shift));
    return points;
  }

  Device& device_;
  Integrator integrator_;
};

}  // namespace

Shading::Shading(const BakedScene& baked, const RenderSettings& settings, const dvec3& origin, const DeviceScene* lit)
    : baked_(baked),
      settings_(settings),
      origin_(origin),
      lit_(lit),
      proxy_of_(baked.scene.instances.size(), no_index) {
  if (!baked.volume || settings.movable == MovableLight::pixel) return;
  const Scene& scene = baked.scene;
  std::map<std::uint32_t, ProxyRequest> objects;
  for (std::uint32_t i = 0; i < scene.instances.size(); ++i) {
    const Instance& instance = scene.instances[i];
    if (baked.page_of[i] != no_index || instance.role == Role::backdrop || !instance.shown_at(0)) continue;
    objects.try_emplace(instance.node, ProxyRequest{.to_world = instance.to_world})
        .first->second.instances.push_back(i);
  }
  const auto add_proxy = [&](const ProxyRequest& request) {
    for (const std::uint32_t i : request.instances) proxy_of_[i] = proxies_.size();
    proxies_.push_back(for_unity(*baked.volume, proxy_grid(scene, request), ProxyFormat::full));
  };
  const std::vector<Measure> sizes =
      measure_instances(scene, [&](const Instance& it) { return objects.contains(it.node); });
  // An object that asks for no proxy volume gets one with the defaults.
  for (const auto& [node, object] : objects) {
    if (settings.movable == MovableLight::proxy) add_proxy(object);
    Bounds<dvec3> bounds;
    for (const std::uint32_t i : object.instances) bounds.grow(sizes[i].bounds);
    object_probes_[node] = baked.volume->for_object(bounds);
  }
  if (settings.movable == MovableLight::proxy) std::ranges::for_each(scene.proxies, add_proxy);
}

bool Shading::needs_rays(const BakedScene& baked, const RenderSettings& settings) {
  return settings.view == View::reference ||
         std::ranges::count(baked.scene.lights, Mobility::stationary, &Light::mobility) > 0;
}

Shading::Stored Shading::stored_light(const Fragment& fragment) const {
  const Instance& instance = baked_.scene.instances[fragment.instance];
  if (const std::uint32_t page = baked_.page_of[fragment.instance]; page != no_index) {
    const vec2 uv = interpolate(baked_.scene.meshes[instance.mesh].uv_sets[1], fragment.vertices, fragment.shares);
    return {bilinear(baked_.pages[page], uv),
            baked_.shadowmasks[page].pixels.empty() ? vec4(1) : bilinear(baked_.shadowmasks[page], uv)};
  }
  if (!baked_.volume || instance.role == Role::backdrop) return {};
  const dvec3 point = origin_ + dvec3(fragment.site.origin);
  if (settings_.movable == MovableLight::proxy) {
    const auto [red, green, blue, shadows] = read_proxy(proxies_[proxy_of_[fragment.instance]], point);
    return {max(vec4(fragment.site.normal, 1) * glm::mat3x4(red, green, blue), 0.F), shadows};
  }
  const ProbeLight probe =
      settings_.movable == MovableLight::object ? object_probes_.at(instance.node) : baked_.volume->at(point);
  return {probe.diffuse(fragment.site.normal), probe.mask};
}

vec3 Shading::checker(const Fragment& fragment) const {
  const float shade = 0.7F + 0.3F * dot(fragment.site.normal, vec3(0.3F, 0.8F, 0.52F));
  const std::uint32_t page = baked_.page_of[fragment.instance];
  if (page == no_index) return vec3(0.8F, 0.4F, 0.1F) * shade;
  const vec2 uv = interpolate(baked_.scene.meshes[baked_.scene.instances[fragment.instance].mesh].uv_sets[1],
                              fragment.vertices, fragment.shares);
  const ivec2 texel = uv * vec2(baked_.pages[page].width, baked_.pages[page].height);
  return ((texel.x + texel.y) % 2 == 0 ? vec3(0.8F) : vec3(0.2F, 0.3F, 0.5F)) * shade;
}

void Shading::add_backlight(std::span<const Fragment> fragments, const TracePlan& plan, std::span<vec3> light) const {
  std::vector<Fragment> behind;
  for (const Fragment& fragment : fragments) {
    if (fragment.surface.translucency > 0) behind.emplace_back(fragment).site = fragment.far_side;
  }
  if (behind.empty()) return;
  const std::vector<vec3> traced = FragmentTracer(*lit_, behind, origin_).trace(plan);
  auto far = traced.begin();
  for (std::size_t i = 0; i < light.size(); ++i) {
    const SurfaceValues& surface = fragments[i].surface;
    if (surface.translucency == 0) continue;
    const vec3 tint = surface.translucency_color / max(surface.base_color, shader::least_base_color);
    light[i] = mix(light[i], *far++ * tint, surface.translucency);
  }
}

std::vector<vec3> Shading::irradiance(std::span<const Fragment> fragments, std::uint32_t seed) const {
  std::vector<vec3> light(fragments.size());
  std::optional<FragmentTracer> tracer;
  if (lit_ != nullptr && needs_rays(baked_, settings_)) tracer.emplace(*lit_, fragments, origin_);
  if (tracer && settings_.view == View::reference) {
    const auto samples =
        static_cast<std::uint32_t>(std::max(settings_.samples / (settings_.antialias * settings_.antialias), 1));
    const TracePlan plan{
        .samples = samples, .bounces = baked_.settings.bounces.value_or(0), .seed = seed, .stationary_lights = true};
    light = tracer->trace(plan);
    add_backlight(fragments, plan, light);
    return light;
  }

  std::vector<vec4> masks(fragments.size());
  parallel_for(fragments.size(), 256, [&](std::size_t i) {
    const Stored stored = stored_light(fragments[i]);
    light[i] = stored.light;
    masks[i] = stored.shadowmask;
  });
  for (int channel = 0; tracer && channel < mask_channels; ++channel) {
    if (std::ranges::count(baked_.scene.lights, channel, &Light::channel) == 0) continue;
    const TracePlan plan{.quantity = Quantity::unshadowed_light,
                         .samples = lit_->has(shader::feature_fixtures) ? 8U : 1U,
                         .seed = seed,
                         .channel = static_cast<std::uint32_t>(channel)};
    const std::vector<vec3> direct = tracer->trace(plan);
    for (std::size_t i = 0; i < light.size(); ++i) light[i] += direct[i] * masks[i][channel];
  }
  return light;
}

std::vector<vec3> Shading::shade(std::span<const Fragment> fragments, std::uint32_t seed) const {
  std::vector<vec3> radiance =
      settings_.view == View::texels ? std::vector<vec3>(fragments.size()) : irradiance(fragments, seed);
  parallel_for(fragments.size(), 1024, [&](std::size_t i) {
    const SurfaceValues& surface = fragments[i].surface;
    if (const Instance& instance = baked_.scene.instances[fragments[i].instance]; instance.role == Role::backdrop)
      radiance[i] = vec3(baked_.scene.material_of(instance).emission == vec3(0) ? 1 : 0);
    if (settings_.view == View::texels) radiance[i] = checker(fragments[i]);
    radiance[i] *= 1 - surface.transmission;
    if (settings_.view != View::texels && settings_.view != View::light)
      radiance[i] = radiance[i] * surface.base_color + surface.emission;
    radiance[i] *= fragments[i].through * surface.coverage;
  });
  return radiance;
}

vec3 Shading::background(const vec3& direction) const {
  if (settings_.view == View::texels) return vec3(0.02F);
  const Sky& sky = baked_.scene.sky;
  if (sky.image.pixels.empty()) return sky.color;
  const float u = 0.5F + (std::atan2(direction.z, direction.x) + sky.rotation) / (2 * shader::pi);
  return sky.color * bilinear(sky.image, {glm::fract(u), std::acos(std::clamp(direction.y, -1.F, 1.F)) / shader::pi});
}

}  // namespace lightkiln

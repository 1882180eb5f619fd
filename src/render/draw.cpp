#include "render/draw.hpp"

#include <utility>

#include "core/parallel.hpp"
#include "core/stage_clock.hpp"
#include "core/tone.hpp"
#include "output/image_files.hpp"
#include "render/culling.hpp"
#include "render/fog.hpp"
#include "render/openings.hpp"
#include "render/probe_spheres.hpp"
#include "render/radial_blur.hpp"
#include "render/shading.hpp"
#include "render/shaft_meshes.hpp"

namespace lightkiln {
namespace {

constexpr std::size_t rays_at_once = 1U << 18U;

std::unique_ptr<Device> open_for(const RenderSettings& settings) {
  return open_device({settings.backend, settings.tracer, settings.device, settings.threads});
}

World nonempty(World world) {
  if (world.triangles.empty())
    throw Error(Failure::input, "the scene has no static triangle with any area; check its scale");
  return world;
}

/// A world on a device of its own.
struct Traceable {
  std::unique_ptr<Device> device;
  DeviceScene device_scene;

  Traceable(World world, const RenderSettings& settings, Observer& observer)
      : device(open_for(settings)), device_scene(*device, nonempty(std::move(world)), observer) {}
};

/// Calls `use(first pixel, rays)` for runs of pixels, with `across` x `across` rays for each.
template <class Use>
void for_each_run(const Viewpoint& view, int across, StageClock& clock, const Use& use) {
  const std::size_t pixels = static_cast<std::size_t>(view.size.x) * view.size.y;
  const std::size_t each = static_cast<std::size_t>(across) * across;
  for (std::size_t first = 0; first < pixels; first += rays_at_once / each) {
    clock.progress(static_cast<double>(first) / static_cast<double>(pixels));
    std::vector<ViewRay> rays(std::min(rays_at_once / each, pixels - first) * each);
    parallel_for(rays.size(), 4096, [&](std::size_t i) {
      const std::size_t pixel = first + i / each;
      rays[i] = view.ray(vec2(pixel % view.size.x, pixel / view.size.x) +
                         (vec2(i % across, i % each / across) + 0.5F) / static_cast<float>(across));
    });
    use(first, rays);
  }
}

Picture draw_surfaces(const DeviceScene& visible, const Shading& shading, const Viewpoint& view, int across,
                      StageClock& clock) {
  Picture picture{{view.size.x, view.size.y, vec3(0)}, {view.size.x, view.size.y, shader::unlimited}};
  const std::size_t each = static_cast<std::size_t>(across) * across;
  for_each_run(view, across, clock, [&](std::size_t first, const std::vector<ViewRay>& rays) {
    const PeeledRays layers = peel(visible, rays);
    const std::vector<vec3> radiance = shading.shade(layers.fragments, shader::hash(first));
    for (std::size_t i = 0; i < radiance.size(); ++i)
      picture.radiance.pixels[first + layers.fragments[i].ray / each] += radiance[i] / static_cast<float>(each);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      if (layers.through[i] != vec3(0))
        picture.radiance.pixels[first + i / each] +=
            layers.through[i] * shading.background(rays[i].direction) / static_cast<float>(each);
      picture.depths.pixels[first + i / each] = std::min(picture.depths.pixels[first + i / each], layers.depths[i]);
    }
  });
  return picture;
}

void add_shaft_meshes(const DeviceScene& lit, const RenderSettings& settings, float extinction, const Viewpoint& view,
                      Picture& picture, StageClock& clock, Observer& observer) {
  const Shafts shafts = make_shafts(lit, settings.shafts, extinction, observer);
  if (shafts.scene.instances.empty()) return;
  const Traceable beams(build_world(shafts.scene, {}), settings, observer);
  const std::size_t each = static_cast<std::size_t>(settings.antialias) * settings.antialias;
  for_each_run(view, settings.antialias, clock, [&](std::size_t first, std::vector<ViewRay>& rays) {
    for (std::size_t i = 0; i < rays.size(); ++i) rays[i].reach = picture.depths.pixels[first + i / each];
    for (const Fragment& fragment : peel(beams.device_scene, rays, Blending::additive).fragments)
      picture.radiance.pixels[first + fragment.ray / each] +=
          fragment.surface.emission * (fragment.surface.coverage / static_cast<float>(each));
  });
}

void check_volume(const BakedScene& baked, const RenderSettings& settings, Observer& observer) {
  if (baked.volume) return;
  if (settings.view == View::probes || (settings.fog > 0 && settings.shafts == ShaftMethod::none))
    throw Error(Failure::input,
                "the bake has no volume, which --view probes and --fog need; bake again without --no-volume");
  for (std::size_t i = 0; i < baked.page_of.size() && settings.view <= View::light; ++i) {
    const Instance& instance = baked.scene.instances[i];
    if (baked.page_of[i] != no_index || instance.shaft || instance.role == Role::backdrop || !instance.shown_at(0))
      continue;
    return observer.warn(
        fmt::format("the bake has no volume, so objects without a lightmap, such as \"{}\", are black", instance.name));
  }
}

}  // namespace

Image<vec3> draw(BakedScene& baked, const RenderSettings& settings, Observer& observer) {
  check_volume(baked, settings, observer);
  StageClock clock(observer);
  clock.forecast.expect("render", {.work = 1});
  clock.forecast.expect("fog", {.work = settings.fog > 0 || settings.shafts == ShaftMethod::march ? 4.0 : 0});
  clock.start("render");
  // The camera is chosen among all faces, and then sees only those that are turned to it.
  const std::unique_ptr<Device> device = open_for(settings);
  World world = nonempty(visible_world(baked.scene));
  const Viewpoint view(choose_camera(DeviceScene(*device, world, observer), settings),
                       {settings.width, settings.height});
  Observer told_already;
  const DeviceScene visible(*device, cull_back_faces(std::move(world), view.eye), told_already);
  // Movable objects are seen, but cast no shadow and bounce no light.
  std::unique_ptr<Traceable> still;
  if (Shading::needs_rays(baked, settings) || settings.shafts != ShaftMethod::none)
    still = std::make_unique<Traceable>(build_world(baked.scene, {}), settings, observer);
  const DeviceScene* lit = still ? &still->device_scene : nullptr;

  Picture picture =
      draw_surfaces(visible, Shading(baked, settings, visible.world().origin, lit), view, settings.antialias, clock);
  if (settings.view == View::probes && baked.volume) add_probe_spheres(*baked.volume, view, picture);

  clock.start("fog");
  const float extinction = settings.fog.value_or(default_shaft_extinction);
  const Light* light = main_light(baked.scene);
  if (settings.shafts != ShaftMethod::none && light == nullptr)
    observer.warn("the scene has no baked light to make shafts; bake it with --sun");
  if (settings.fog > 0 || settings.shafts == ShaftMethod::march)
    add_fog(baked, settings, extinction, view, settings.shafts == ShaftMethod::march ? lit : nullptr, picture,
            [&](double done) { clock.progress(done); });
  if (light != nullptr && settings.shafts == ShaftMethod::radial) add_radial_blur(*light, extinction, view, picture);
  if (light != nullptr && lit != nullptr && settings.shafts >= ShaftMethod::billboards)
    add_shaft_meshes(*lit, settings, extinction, view, picture, clock, observer);
  clock.finish();
  return std::move(picture.radiance);
}

Camera first_camera(BakedScene& baked) {
  const RenderSettings settings{.backend = Backend::cpu};
  Observer quiet;
  return choose_camera(Traceable(visible_world(baked.scene), settings, quiet).device_scene, settings);
}

void draw_cube_maps(const BakedScene& baked, std::span<const ReflectionSite> sites, int side,
                    const std::function<void(CubeMap)>& take) {
  // The shading is the host's work, and the rays are few.
  const RenderSettings settings{.backend = Backend::cpu, .threads = baked.settings.threads};
  Observer quiet;
  StageClock clock(quiet);
  clock.start("render");
  const World world = build_world(baked.scene, {});
  std::unique_ptr<Traceable> lit;
  if (Shading::needs_rays(baked, settings)) lit = std::make_unique<Traceable>(world, settings, quiet);
  const Shading shading(baked, settings, world.origin, lit ? &lit->device_scene : nullptr);
  for (const ReflectionSite& site : sites) {
    const Traceable visible(cull_back_faces(world, site.eye), settings, quiet);
    CubeMap cube;
    for (std::size_t face = 0; face < cube.size(); ++face) {
      const glm::dmat3 axes = cube_face_axes(face);
      Camera camera{"", glm::dmat3(-axes[0], -axes[1], -axes[2]), shader::pi / 2};
      camera.to_world[3] = {site.eye, 1};
      cube[face] =
          draw_surfaces(visible.device_scene, shading, Viewpoint(camera, ivec2(side)), settings.antialias, clock)
              .radiance;
      // A face is laid out as it looks from outside.
      for (int y = 0; y < side; ++y) std::ranges::reverse(std::span(&cube[face].at(0, y), side));
    }
    take(std::move(cube));
  }
}

Bytes to_display_png(Image<vec3> radiance, const RenderSettings& settings) {
  if (settings.view != View::texels) {
    const float gain =
        settings.exposure ? *settings.exposure : automatic_exposure(std::array{&std::as_const(radiance)});
    for (vec3& pixel : radiance.pixels) pixel = tone_map(pixel * gain);
  }
  return encode_png(radiance, 1, Highlights::clip);
}

}  // namespace lightkiln

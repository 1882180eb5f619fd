#include "render/fragments.hpp"

#include <numeric>

#include "render/placed_triangles.hpp"
#include "render/sites.hpp"
#include "transport/cast.hpp"

namespace lightkiln {
namespace {

constexpr int max_layers = 64;
constexpr float faintest = 1e-3F;

/// `triangle` is flattened, and may have shader::hit_back_face.
void set_sites(const World& world, std::uint32_t triangle, const shader::Face& face, Fragment& fragment) {
  const auto [near, far] = sites_at(world, triangle, face.barycentric);
  fragment.site = near;
  fragment.site.origin += near.face_normal * face.slack;
  fragment.far_side = far;
  fragment.far_side.origin += far.face_normal * face.slack;
}

Fragment fragment_at(const World& world, const shader::Hit& hit) {
  const auto [instance, vertices] = world.source(hit);
  Fragment fragment{.instance = instance,
                    .vertices = vertices,
                    .shares = {1 - hit.barycentric.x - hit.barycentric.y, hit.barycentric}};
  fragment.surface =
      surface_at(*world.scene, world.scene->meshes[world.scene->instances[instance].mesh], vertices, fragment.shares);
  if (hit.instance == shader::none) {
    set_sites(world, hit.triangle, world.face(hit), fragment);
  } else {
    set_sites(lone_triangle(world, hit), hit.triangle & shader::hit_back_face, world.face(hit), fragment);
  }
  return fragment;
}

}  // namespace

PeeledRays peel(const DeviceScene& device_scene, std::span<const ViewRay> rays, Blending blending) {
  const World& world = device_scene.world();
  PeeledRays layers{{}, std::vector<vec3>(rays.size(), vec3(1)), {}};
  for (const ViewRay& ray : rays) layers.depths.push_back(ray.reach);
  std::vector<float> travelled(rays.size(), 0);
  std::vector<std::uint32_t> active(rays.size());
  std::iota(active.begin(), active.end(), 0);

  for (int layer = 0; layer < max_layers && !active.empty(); ++layer) {
    std::vector<std::optional<Fragment>> found(active.size());
    cast_for_each(
        device_scene, active.size(), 1,
        [&](std::size_t i, shader::Ray* out) {
          const ViewRay& ray = rays[active[i]];
          const float start = travelled[active[i]];
          *out = {ray.origin + dvec3(ray.direction) * double{start} - world.origin, std::max(ray.reach - start, 0.F),
                  ray.direction, 0};
          return 1;
        },
        [&](std::size_t i, std::span<const shader::Hit> hits) {
          const std::uint32_t ray = active[i];
          if (hits[0].triangle == shader::none) {
            active[i] = no_index;
            return;
          }
          Fragment fragment = fragment_at(world, hits[0]);
          fragment.ray = ray;
          fragment.distance = travelled[ray] + hits[0].distance;
          fragment.through = layers.through[ray];
          travelled[ray] = fragment.distance * (1 + 2e-6F) + 2e-6F * shader::max_component(abs(fragment.site.origin));
          if (hits[0].instance != shader::none) travelled[ray] += 2 * world.instances[hits[0].instance].slack;
          const SurfaceValues& surface = fragment.surface;
          const bool is_culled = (hits[0].triangle & shader::hit_back_face) != 0 &&
                                 !device_scene.is_double_sided(hits[0].triangle & ~shader::hit_back_face);
          if (is_culled || surface.coverage == 0) return;
          if (blending == Blending::over)
            layers.through[ray] *=
                1 - surface.coverage + surface.base_color * (surface.coverage * surface.transmission);
          const float left = shader::max_component(layers.through[ray]);
          if (left < 0.5F) layers.depths[ray] = std::min(layers.depths[ray], fragment.distance);
          if (left < faintest) active[i] = no_index;
          found[i] = fragment;
        },
        shader::stop_at_any);
    for (const std::optional<Fragment>& fragment : found) {
      if (fragment) layers.fragments.push_back(*fragment);
    }
    std::erase(active, no_index);
  }
  return layers;
}

World visible_world(Scene& scene) {
  const std::vector<Instance> instances = scene.instances;
  for (Instance& instance : scene.instances) instance.mobility = instance.shaft ? Mobility::movable : Mobility::fixed;
  World world = build_world(scene, {});
  scene.instances = instances;
  return world;
}

}  // namespace lightkiln

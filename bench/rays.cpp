// Rays a second of each tracer: bench_rays SCENE...
// Every tracer finds the closest hit of the same diffuse rays, which leave random points of the scene's surface.
// Rays stop at every triangle, see-through or not.

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "atlas/atlas.hpp"
#include "backend/survey.hpp"
#include "lightkiln/error.hpp"
#include "scene/load.hpp"
#include "transport/world.hpp"

namespace {

using namespace lightkiln;

constexpr std::uint32_t ray_count = 1U << 19U;
constexpr int repeats = 7;

std::vector<shader::Ray> diffuse_rays(const World& world) {
  std::vector<double> areas;
  for (std::size_t triangle = 0; triangle < world.triangles.size(); ++triangle) {
    const auto [a, b, c] = world.corners(triangle);
    areas.push_back(length(cross(b - a, c - a)));
  }
  std::partial_sum(areas.begin(), areas.end(), areas.begin());
  std::vector<shader::Ray> rays;
  for (std::uint32_t i = 0; i < ray_count; ++i) {
    const auto triangle = std::ranges::upper_bound(areas, (i + 0.5) / ray_count * areas.back()) - areas.begin();
    const auto [a, b, c] = world.corners(triangle);
    const vec3 normal = normalize(cross(b - a, c - a));
    const vec2 place = shader::uniform_triangle(shader::to_unit2(shader::hash(i, 0)));
    const vec3 local = shader::cosine_direction(shader::to_unit2(shader::hash(i, 1)));
    rays.push_back({a + (b - a) * place.x + (c - a) * place.y + normal * shader::surface_offset(a, b, c, normal),
                    shader::unlimited, shader::from_frame(local, shader::any_tangent(normal), normal), 0});
  }
  return rays;
}

/// The best of a few runs, in million rays a second. Uploads are not timed.
double measure(const DeviceOptions& options, const World& world, const std::vector<shader::Ray>& rays) {
  const std::unique_ptr<Device> device = open_device(options);
  const shader::SceneConstants constants{.first_see_through = world.first_see_through};
  device->set_table(buffer::constants, {&constants, 1});
  device->set_table(buffer::instances, world.instances);
  device->set_geometry(world.geometry());
  device->set_features(world.instances.empty() ? 0 : shader::feature_instances);
  const Array<shader::Ray> aimed = device->upload(buffer::host_rays, rays);
  const Array<shader::Hit> hits = device->allocate(buffer::host_hits, rays.size());
  static_cast<void>(device->take_usage());
  double best = 0;
  for (int run = 0; run < repeats; ++run) {
    survey(*device, rays.size(), 1, pass::load_rays, pass::store_hits, {}, shader::stop_at_any);
    best = std::max(best, ray_count / device->take_usage().busy_seconds / 1e6);
  }
  return best;
}

void benchmark(const char* file) {
  Observer quiet;
  const Scene scene = load_scene(file, {}, quiet).scene;
  const World world = build_world(scene, build_atlas(scene, {}, quiet));
  const std::vector<shader::Ray> rays = diffuse_rays(world);
  fmt::print("{}: {} triangles; million rays a second\n", file, world.triangles.size());
  const std::vector<DeviceInfo> devices = list_devices();
  for (int index = 0; index < std::ssize(devices); ++index) {
    const auto rate = [&](Tracer tracer, bool binary_bvh = false) {
      return measure({.tracer = tracer, .index = index, .binary_bvh = binary_bvh}, world, rays);
    };
    fmt::print("  {} ({})\n", devices[index].name, devices[index].driver);
    if (devices[index].backend == Backend::cpu) {
      fmt::print("    packets           {:7.2f}\n", rate(Tracer::automatic));
      continue;
    }
    const double binary = rate(Tracer::bvh, true);
    const double wide = rate(Tracer::bvh);
    fmt::print("    plain binary BVH  {:7.2f}\n    wide BVH          {:7.2f}  ({:.2f}x)\n", binary, wide,
               wide / binary);
    if (devices[index].ray_query) fmt::print("    ray query         {:7.2f}\n", rate(Tracer::ray_query));
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 2) throw Error(Failure::usage, "usage: bench_rays SCENE...");
  for (int i = 1; i < argc; ++i) benchmark(argv[i]);
} catch (const Error& error) {
  fmt::print(stderr, "{}\n", error.what());
  return static_cast<int>(error.failure());
}

#include <fmt/core.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "output/manifest.hpp"
#include "scene/load.hpp"

namespace lightkiln::cli {
namespace {

void print_scene(const std::filesystem::path& file) {
  Console console;
  // A sky of our own keeps the default daylight out of the count.
  const Scene scene = load_scene(file, {.sky = std::array<float, 3>{}}, console).scene;
  std::size_t triangles = 0;
  std::size_t movable = 0;
  double area = 0;
  Bounds<dvec3> bounds;
  for (const Instance& instance : scene.instances) {
    if (instance.mobility == Mobility::movable) {
      ++movable;
      continue;
    }
    const Mesh& mesh = scene.meshes[instance.mesh];
    const auto point = [&](std::uint32_t vertex) {
      return dvec3(instance.to_world * glm::dvec4(mesh.positions[vertex], 1));
    };
    triangles += mesh.triangles.size();
    for (const uvec3& v : mesh.triangles) {
      area += length(cross(point(v.y) - point(v.x), point(v.z) - point(v.x))) / 2;
      for (int k = 0; k < 3; ++k) bounds.grow(point(v[k]));
    }
  }
  const auto lights = [&](LightType type) { return std::ranges::count(scene.lights, type, &Light::type); };
  fmt::print("{}\n", file.string());
  fmt::print("  instances  {} of {} meshes, {} of them movable\n", scene.instances.size(), scene.meshes.size(),
             movable);
  fmt::print("  static     {} triangles, {:.6g} m2\n", triangles, area);
  if (!bounds.empty()) {
    fmt::print("  bounds     {:.6g},{:.6g},{:.6g} to {:.6g},{:.6g},{:.6g} m\n", bounds.low.x, bounds.low.y,
               bounds.low.z, bounds.high.x, bounds.high.y, bounds.high.z);
  }
  fmt::print(
      "  materials  {}, {} of them emissive; {} textures that affect light\n", scene.materials.size(),
      std::ranges::count_if(scene.materials, [](const Material& material) { return material.emission != vec3(0); }),
      scene.images.size());
  fmt::print("  lights     {} directional, {} point, {} spot\n", lights(LightType::directional),
             lights(LightType::point), lights(LightType::spot));
  fmt::print("  cameras    {}\n", scene.cameras.size());
}

void print_bake(const std::filesystem::path& folder) {
  const StoredBake bake = read_manifest(folder);
  for (const std::string& name : bake.files()) {
    if (std::error_code unreadable; std::filesystem::exists(folder / name, unreadable)) continue;
    throw Error(Failure::input, fmt::format("{}: the manifest names this file, which is missing; bake again",
                                            (folder / name).string()));
  }
  fmt::print("{}\n  {:<17} {}, with {} lightmapped surfaces\n", folder.string(), "scene", bake.scene, bake.surfaces);
  for (std::size_t page = 0; page < bake.pages.size(); ++page) {
    fmt::print("  {:<17} {} x {}:", fmt::format("page {}", page), bake.pages[page].size.width,
               bake.pages[page].size.height);
    for (const auto& [kind, name] : bake.pages[page].files) fmt::print(" {}", name);
    fmt::print("\n");
  }
  for (const auto& [name, value] : bake.settings) fmt::print("  {:<17} {}\n", name, value);
  fmt::print("  {:<17} {}\n  {:<17} {}\n", "baked on", bake.device, "time", describe_times(bake.stages));
}

}  // namespace

void run_info(const std::filesystem::path& path) {
  std::error_code absent;
  std::filesystem::is_directory(path, absent) ? print_bake(path) : print_scene(path);
}

}  // namespace lightkiln::cli

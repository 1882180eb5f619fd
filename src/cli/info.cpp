#include <fmt/core.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "core/decimal.hpp"
#include "output/summary.hpp"
#include "scene/load.hpp"
#include "scene/measure.hpp"

namespace lightkiln::cli {
namespace {

void print_scene(const std::filesystem::path& file) {
  Console console;
  // A sky of our own keeps the default daylight out of the count.
  const Scene scene = load_scene(file, {.sky = std::array<float, 3>{}}, console).scene;
  const auto [bounds, area, triangles] = measure_static(scene);
  const auto movable = std::ranges::count(scene.instances, Mobility::movable, &Instance::mobility);
  const auto lights = [&](LightType type) { return std::ranges::count(scene.lights, type, &Light::type); };
  fmt::print("{}\n", file.string());
  fmt::print("  instances  {} of {} meshes, {} of them movable\n", scene.instances.size(), scene.meshes.size(),
             movable);
  fmt::print("  static     {} triangles, {} m2\n", triangles, decimal(area, 6));
  if (!bounds.empty()) {
    fmt::print("  bounds     {},{},{} to {},{},{} m\n", decimal(bounds.low.x, 6), decimal(bounds.low.y, 6),
               decimal(bounds.low.z, 6), decimal(bounds.high.x, 6), decimal(bounds.high.y, 6),
               decimal(bounds.high.z, 6));
  }
  fmt::print(
      "  materials  {}, {} of them emissive; {} textures that affect light\n", scene.materials.size(),
      std::ranges::count_if(scene.materials, [](const Material& material) { return material.emission != vec3(0); }),
      scene.images.size());
  fmt::print("  lights     {} directional, {} point, {} spot, {} rectangle, {} disc\n", lights(LightType::directional),
             lights(LightType::point), lights(LightType::spot), lights(LightType::rectangle), lights(LightType::disc));
  fmt::print("  cameras    {}\n", scene.cameras.size());
}

void print_bake(const std::filesystem::path& folder) {
  const StoredBake bake(folder);
  if (const std::optional<std::string> name = bake.first_altered()) {
    throw Error(Failure::input,
                fmt::format("{}: the manifest names this file, which is missing or has changed; bake again",
                            (folder / *name).string()));
  }
  const Summary summary = summary_of(bake);
  print_summary(folder.string(), summary, false);
  if (summary.volume && !summary.volume->chunks.empty())
    fmt::print("  chunks    {}\n", fmt::join(summary.volume->chunks, ", "));
  fmt::print("  files     {}\n", fmt::join(bake.files(), " "));
}

}  // namespace

void run_info(const std::filesystem::path& path) {
  std::error_code absent;
  std::filesystem::is_directory(path, absent) ? print_bake(path) : print_scene(path);
}

}  // namespace lightkiln::cli

#include <fmt/core.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "core/decimal.hpp"
#include "inspect/inspect.hpp"
#include "output/summary.hpp"
#include "scene/load.hpp"
#include "scene/measure.hpp"

namespace lightkiln::cli {
namespace {

void print_contents(const std::filesystem::path& file, const Scene& scene) {
  const auto [bounds, area, triangles] = measure_static(scene);
  const auto movable = std::ranges::count(scene.instances, Mobility::movable, &Instance::mobility);
  const auto lights = [&](LightType type) { return std::ranges::count(scene.lights, type, &Light::type); };
  fmt::print("{}\n", file.string());
  fmt::print("  instances  {} of {} meshes, {} of them movable\n", with_separators(scene.instances.size()),
             with_separators(scene.meshes.size()), with_separators(movable));
  fmt::print("  static     {} triangles, {} m2\n", with_separators(triangles), decimal(area, 6));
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

void print_scene(const std::filesystem::path& file, const Settings& settings) {
  Console console;
  Scene scene = load_scene(file, settings, console).scene;
  // Before inspecting, which cuts meshes up and adds the daylight.
  print_contents(file, scene);
  const Findings findings = inspect_scene(scene, settings).findings;
  for (const std::string& note : findings.notes) fmt::print("  note       {}\n", note);
  for (const std::string& warning : findings.warnings) fmt::print("  warning    {}\n", warning);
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

void run_info(const InfoArguments& arguments) {
  Settings settings = arguments.config ? read_config(*arguments.config) : Settings{};
  arguments.flags.apply(settings);
  if (std::error_code absent; !std::filesystem::is_directory(arguments.path, absent))
    return print_scene(arguments.path, settings);
  if (arguments.config || !arguments.flags.typed.empty())
    throw Error(Failure::usage, fmt::format("{}: a bake has its own settings; leave out the options", arguments.path));
  print_bake(arguments.path);
}

}  // namespace lightkiln::cli

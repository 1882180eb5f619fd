#include "bake/checks.hpp"

#include <fmt/core.h>

#include <bit>
#include <map>
#include <numeric>

#include "core/decimal.hpp"
#include "encode/formats.hpp"
#include "settings/settings.hpp"
#include "volume/dense_grids.hpp"
#include "volume/grid.hpp"

namespace lightkiln {

BlockLayout check_settings(const Settings& settings) {
  validate(settings);
  if (settings.volume && settings.probes.cell && !settings.probes.bounds.empty()) choose_grid(settings.probes, {});
  const std::vector<Format> formats = choose_formats(settings.encode);
  const BlockLayout blocks{std::lcm(common_block(formats), settings.block_align), has_pvrtc(formats)};
  const auto side = static_cast<unsigned>(settings.atlas_size);
  if (blocks.for_pvrtc && !std::has_single_bit(side))
    throw Error(Failure::usage,
                fmt::format("PVRTC needs pages whose side is a power of two; use --atlas-size {} or {}, or dldr-etc2",
                            std::bit_floor(side), std::bit_ceil(side)));
  if (blocks.for_pvrtc && blocks.block != 4)
    throw Error(
        Failure::usage,
        "PVRTC cannot share an atlas with blocks of 6 x 6; use an ASTC 4x4 format beside it, or a bake of its own");
  return blocks;
}

void check_against_scene(const Settings& settings, const Scene& scene, Observer& observer) {
  if (settings.encode.mips && settings.mip_levels == 0)
    observer.note("filtering mixes neighbouring charts in mip levels; --mip-levels N keeps them apart in the first N");
  if (!settings.volume) {
    if (!scene.proxies.empty())
      observer.warn(fmt::format("\"{}\" gets no proxy volume, since there is no volume; leave out --no-volume",
                                scene.proxies[0].name));
    return;
  }
  const Measure size = measure_static(scene);
  if (!(size.area > 0)) return;
  const VolumeGrid grid = choose_grid(settings.probes, size);
  if (settings.probes.grid_cell) grid_over(grid, settings.probes.grid_cell, true);
  for (const auto& [name, volume] : settings.density_volumes) {
    if (volume.bounds && !to_bounds(*volume.bounds).overlaps(grid.bounds()))
      observer.warn(fmt::format("the density volume \"{}\" lies outside the light volume", name));
  }
}

void check_density(const Atlas& atlas, const Scene& scene, Observer& observer) {
  constexpr float least_texels_per_meter = 2;
  if (atlas.placements.empty() || atlas.texels_per_meter >= least_texels_per_meter) return;
  std::map<std::string, double> areas;
  double total = 0;
  for (const Placement& placement : atlas.placements) {
    const Instance& instance = scene.instances[placement.instance];
    const double area =
        measure(scene.meshes[instance.mesh], instance.to_world).area * std::pow(instance.density_scale, 2);
    areas[instance.name] += area;
    total += area;
  }
  const auto& [name, area] = *std::ranges::max_element(areas, {}, [](const auto& entry) { return entry.second; });
  observer.note(
      fmt::format("one page leaves only {} texels a metre, and \"{}\" takes {:.0f} % of it; a density_scale below 1 on "
                  "the largest nodes gives the rest more, or --units if the file is not in metres",
                  decimal(atlas.texels_per_meter, 2), name, 100 * area / total));
}

void check_result(const LitScene& lit, const Scene& scene, const Settings& settings, Observer& observer) {
  const auto is_black = [](const LightmapPage& page) {
    return std::ranges::all_of(page.light.pixels, [](const vec3& pixel) { return pixel == vec3(0); });
  };
  const bool has_stationary = std::ranges::count(scene.lights, Mobility::stationary, &Light::mobility) > 0;
  if (!lit.lightmaps.pages.empty() && !has_stationary && std::ranges::all_of(lit.lightmaps.pages, is_black))
    observer.warn("no light reaches the front of any face; check the lights, and that the meshes are not inside out");
  if (lit.volume && lit.volume->dropped.over_budget > 0) {
    observer.note(fmt::format("--volume-memory {} drops {} bricks, the finest and farthest from geometry first",
                              as_typed(settings.probes.memory_mb), lit.volume->dropped.over_budget));
  }
}

}  // namespace lightkiln

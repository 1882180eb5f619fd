#include "bake/checks.hpp"

#include <fmt/core.h>

#include <bit>

#include "bake/lay_out.hpp"
#include "core/decimal.hpp"
#include "inspect/findings.hpp"
#include "settings/settings.hpp"
#include "volume/dense_grids.hpp"
#include "volume/grid.hpp"

namespace lightkiln {
namespace {

void check_page_array(const Atlas& atlas, const Scene& scene, Observer& observer) {
  std::map<std::uint32_t, std::uint32_t> page_of_node;
  std::vector<std::string> split;
  for (const Placement& placement : atlas.placements) {
    const Instance& instance = scene.instances[placement.instance];
    for (const Chart& chart :
         std::span(atlas.charts).subspan(placement.first_chart, atlas.meshes[placement.charted_mesh].chart_count)) {
      if (page_of_node.try_emplace(instance.node, chart.page).first->second != chart.page)
        split.push_back(instance.name);
    }
  }
  if (split.empty()) return;
  observer.warn(fmt::format("too large for one page, and so on several: {}; raise --atlas-size, or lower the density",
                            list_names(split)));
}

}  // namespace

Settings checked(Settings settings) {
  validate(settings);
  if (settings.volume && settings.probes.cell && !settings.probes.bounds.empty()) choose_grid(settings.probes, {});
  const BlockLayout blocks = block_layout(settings);
  const auto side = static_cast<unsigned>(settings.atlas_size);
  if (blocks.for_pvrtc && !std::has_single_bit(side))
    throw Error(Failure::usage,
                fmt::format("PVRTC needs pages whose side is a power of two; use --atlas-size {} or {}, or dldr-etc2",
                            std::bit_floor(side), std::bit_ceil(side)));
  if (blocks.for_pvrtc && blocks.block != 4)
    throw Error(
        Failure::usage,
        "PVRTC cannot share an atlas with blocks of 6 x 6; use an ASTC 4x4 format beside it, or a bake of its own");
  return settings;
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
  if (settings.probes.grid_cell) grid_over(grid, settings.probes.grid_cell);
  for (const auto& [name, volume] : settings.density_volumes) {
    if (volume.bounds && !to_bounds(*volume.bounds).overlaps(grid.bounds()))
      observer.warn(fmt::format("the density volume \"{}\" lies outside the light volume", name));
  }
}

void check_budget(const Atlas& atlas, const Settings& settings, bool doubts_units, Observer& observer) {
  constexpr float least_texels_per_meter = 2;
  if (atlas.fit == BudgetFit::over) {
    const std::string message = fmt::format(
        "the gutters of {} charts do not fit the budget at any density, so the lightmaps take {} page(s) of up to {} x "
        "{}; raise --lightmap-pages or --lightmap-memory, or give small things \"receive_lightmap\": false",
        with_separators(atlas.charts.size()), atlas.pages.size(), atlas.pages[0].width, atlas.pages[0].height);
    settings.lightmap_pages || settings.lightmap_memory_mb ? observer.warn(message) : observer.note(message);
  } else if (atlas.fit == BudgetFit::full && atlas.texels_per_meter < least_texels_per_meter && !doubts_units) {
    observer.note(
        fmt::format("the budget leaves only {} texels a metre where the light changes; raise --lightmap-pages, or use "
                    "--units if the file is not in metres",
                    decimal(atlas.texels_per_meter, 2)));
  }
}

void check_result(const LitScene& lit, const Scene& scene, const Settings& settings, Observer& observer) {
  const auto is_black = [](const LightmapPage& page) {
    return std::ranges::all_of(page.light.pixels, [](const vec3& pixel) { return pixel == vec3(0); });
  };
  const bool has_stationary = std::ranges::count(scene.lights, Mobility::stationary, &Light::mobility) > 0;
  if (!lit.lightmaps.pages.empty() && !has_stationary && std::ranges::all_of(lit.lightmaps.pages, is_black))
    observer.warn("no light reaches the front of any face; check the lights, and that the meshes are not inside out");
  if (settings.page_array.value_or(false)) check_page_array(lit.atlas, scene, observer);
  if (lit.volume && lit.volume->dropped.over_budget > 0) {
    observer.note(fmt::format("--volume-memory {} drops {} bricks, the finest and farthest from geometry first",
                              as_typed(settings.probes.memory_mb), with_separators(lit.volume->dropped.over_budget)));
  }
}

}  // namespace lightkiln

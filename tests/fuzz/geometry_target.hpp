#pragma once

#include <random>
#include <stdexcept>

#include "atlas/placed_triangles.hpp"
#include "bake/light_scene.hpp"
#include "core/parallel.hpp"
#include "fuzz/awkward_scene.hpp"
#include "inspect/inspect.hpp"

// What must hold of the atlas and the pages of any scene. Each check throws std::logic_error.

namespace lightkiln::test {

inline std::vector<std::string> geometry_seeds(std::size_t count) {
  std::mt19937 random(1);
  std::vector<std::string> seeds(count);
  for (std::string& seed : seeds)
    std::generate_n(std::back_inserter(seed), 32 + random() % 256, [&] { return static_cast<char>(random()); });
  return seeds;
}

inline void require(bool holds, const char* fault) {
  if (!holds) throw std::logic_error(fault);
}

inline void check_charts(const Atlas& atlas, const AtlasOptions& options) {
  for (const auto& page : atlas.pages)
    require(std::max(page.width, page.height) <= options.max_page_size, "a page is too large");
  for (const Placement& placement : atlas.placements) {
    const ChartedMesh& mesh = atlas.meshes.at(placement.charted_mesh);
    require(placement.uv.size() == mesh.source_vertex.size(), "a vertex has no UV");
    for (const vec2& uv : placement.uv)
      require(uv.x >= 0 && uv.x <= 1 && uv.y >= 0 && uv.y <= 1, "a UV is off its page");
    for (const std::uint32_t chart : mesh.chart)
      require(chart == no_index || chart < mesh.chart_count, "a triangle's chart does not exist");
  }
}

/// Compares the area that is in charts with the scene's, but for what the rounding of the corners could account for.
inline void check_area(const Scene& scene, const std::vector<PlacedTriangle>& placed) {
  double missing = 0;
  double rounding = 0;
  for (const Instance& instance : scene.instances) {
    if (!instance.is_lightmapped()) continue;
    const Mesh& mesh = scene.meshes[instance.mesh];
    const glm::dmat3 linear(instance.to_world);
    for (const uvec3& v : mesh.triangles) {
      const dvec3 corner = mesh.positions[v.x];
      const dvec3 first = linear * (dvec3(mesh.positions[v.y]) - corner);
      const dvec3 second = linear * (dvec3(mesh.positions[v.z]) - corner);
      const double extent = length(first) + length(second);
      const double reach = length(glm::dmat3(abs(linear[0]), abs(linear[1]), abs(linear[2])) * abs(corner));
      missing += length(cross(first, second)) / 2;
      rounding += 1e-6 * extent * (extent + reach);
    }
  }
  for (const PlacedTriangle& triangle : placed) missing -= triangle.area;
  require(missing <= rounding, "a triangle with area is in no chart");
}

inline void check_atlas(const Scene& scene, const Atlas& atlas, const AtlasOptions& options) {
  check_charts(atlas, options);
  const std::vector<PlacedTriangle> placed = placed_triangles(scene, atlas);
  for (const PlacedTriangle& triangle : placed) {
    const auto& [a, b, c] = triangle.corners;
    for (const dvec2& place : {a, b, c, (a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0, (a + b + c) / 3.0})
      require(reads_only(atlas.pages.at(atlas.charts.at(triangle.chart).page), place, triangle.chart, options),
              "a triangle reads a texel that is not its chart's");
    const double deserved = triangle.area * atlas.density_range.x * atlas.density_range.x;
    require(deserved < 4 || triangle.signed_texels() > 0, "a triangle of several texels is flipped or has none");
  }
  // Unwrapping takes a few thousandths of a texel for rounding.
  std::vector<PlacedTriangle> wide;
  std::ranges::copy_if(placed, std::back_inserter(wide), [](const PlacedTriangle& triangle) {
    const auto& [a, b, c] = triangle.corners;
    return 2 * triangle.signed_texels() > 4e-3 * std::max({distance(a, b), distance(b, c), distance(c, a)});
  });
  require(count_overlaps(atlas, wide) == 0, "two triangles overlap");
  check_area(scene, placed);
}

/// Returns the number of charts.
inline std::size_t unwrap_and_check(std::string_view bytes) {
  const AwkwardScene awkward(bytes);
  const Settings& settings = awkward.settings;
  const AtlasOptions options{
      settings.texels_per_meter, settings.atlas_size, settings.filter, settings.mip_levels, {settings.block_align}};
  Observer quiet;
  Atlas atlas;
  with_threads(1, [&] { atlas = build_atlas(awkward.scene, options, quiet); });
  check_atlas(awkward.scene, atlas, options);
  return atlas.charts.size();
}

/// Returns the number of texels that were lit.
inline std::size_t bake_and_check(std::string_view bytes) {
  AwkwardScene awkward(bytes);
  Observer quiet;
  LitScene lit;
  with_threads(1, [&] {
    inspect_scene(awkward.scene, awkward.settings);
    lit = light_scene(*open_device({.backend = Backend::cpu, .threads = 1}), awkward.scene, awkward.settings, quiet);
  });
  const Settings& settings = awkward.settings;
  check_atlas(awkward.scene, lit.atlas,
              {settings.texels_per_meter, settings.atlas_size, settings.filter, settings.mip_levels});
  require(lit.lightmaps.pages.size() == lit.atlas.pages.size(), "a page has no light");
  for (const LightmapPage& page : lit.lightmaps.pages) {
    for (const vec3& light : page.light.pixels)
      require(all(greaterThanEqual(light, vec3(0))) && !any(isinf(light)), "a texel is negative or not finite");
  }
  return lit.lightmaps.texels();
}

}  // namespace lightkiln::test

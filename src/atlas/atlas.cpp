#include "atlas/atlas.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "atlas/arrangement.hpp"
#include "core/decimal.hpp"
#include "core/parallel.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

constexpr double max_texels = 1U << 28U;
constexpr int min_page_cells = 8;
/// An instance that is this much longer than another, in any direction, does not share its charts. That bounds how
/// finely they are cut, and what was a sliver when they were made stays one.
constexpr double max_lengthening = 64;
/// How many pages long the triangles may be at the default density, as the root of the sum of their squares. Only a
/// scene of slivers, whose area says nothing of its size, gets there.
constexpr double max_pages_long = 64;

/// The same for two transforms that stretch every direction alike, to within about 5 %.
std::array<long, 6> shape_key(const glm::dmat3& m) {
  const auto size = [&](int axis) { return std::lround(std::log(std::max(length(m[axis]), 1e-300)) * 20); };
  const auto skew = [&](int a, int b) {
    return std::lround(dot(m[a], m[b]) / std::max(length(m[a]) * length(m[b]), 1e-300) * 20);
  };
  return {size(0), size(1), size(2), skew(0, 1), skew(1, 2), skew(2, 0)};
}

/// The families, whose `mesh` is still the scene's.
std::vector<Family> find_families(const Scene& scene) {
  std::vector<Family> families;
  // A family is packed as blocks of one shape, which would waste the page on the two sides of a large mesh.
  std::map<std::tuple<std::uint32_t, bool, std::array<long, 6>>, std::size_t> known;
  for (std::uint32_t i = 0; i < scene.instances.size(); ++i) {
    const Instance& instance = scene.instances[i];
    if (!instance.is_lightmapped()) continue;
    const glm::dmat3 to_metres = glm::dmat3(instance.to_world) * double{instance.density_scale};
    const auto [entry, is_new] =
        known.try_emplace({instance.mesh, instance.back, shape_key(to_metres)}, families.size());
    if (is_new) families.push_back({instance.mesh, to_metres, {}});
    families[entry->second].instances.push_back(i);
  }
  return families;
}

/// Of one member of a family, in square metres.
struct Extent {
  double area = 0;
  double squared_lengths = 0;  ///< Of the triangles that have area.
};

std::vector<Extent> measure_families(const Scene& scene, const std::vector<Family>& families) {
  std::vector<Extent> extents(families.size());
  parallel_for(families.size(), 1, [&](std::size_t i) {
    const Mesh& mesh = scene.meshes[families[i].mesh];
    Extent sum;
    for (const uvec3& v : mesh.triangles) {
      const auto edge = [&](std::uint32_t to) {
        return families[i].to_metres * (dvec3(mesh.positions[to]) - dvec3(mesh.positions[v.x]));
      };
      const dvec3 first = edge(v.y);
      const dvec3 second = edge(v.z);
      const double area = length(cross(first, second)) / 2;
      sum.area += area;
      if (area > 0) sum.squared_lengths += std::max(dot(first, first), dot(second, second));
    }
    extents[i] = sum;
  });
  return extents;
}

PackingGrid grid_for(const AtlasOptions& options) {
  const int cell = 1 << options.mip_levels;
  const PackingGrid grid{cell, options.filter == Filter::bicubic ? 1 : 0, options.max_page_size / 4 * 4 / cell};
  if (grid.max_side < min_page_cells) {
    throw Error(Failure::usage,
                fmt::format("{} mip levels need pages of at least {} texels; raise --atlas-size or lower --mip-levels",
                            options.mip_levels, min_page_cells * cell));
  }
  return grid;
}

/// In texels, without its gutter.
double longest_chart(const PackingGrid& grid) { return (grid.max_chart_side() - 1 - 2 * grid.rings) * grid.cell; }

void refuse_past_limit(double texels, double texels_per_meter) {
  if (texels <= max_texels) return;
  throw Error(Failure::input,
              fmt::format("at {} texels a metre its lightmaps would have {} texels, and the limit is {}; use "
                          "--texels-per-meter {} or less, give its largest nodes a density_scale, or --units if "
                          "the file is not in metres",
                          decimal(texels_per_meter), decimal(texels), decimal(max_texels),
                          decimal(0.7 * texels_per_meter * std::sqrt(max_texels / texels), 2)));
}

/// Unwraps each mesh as its largest instance needs, and again for those of a very different shape. Points the families
/// at the results. Those without area go.
std::vector<UnwrappedMesh> unwrap_meshes(const Scene& scene, std::vector<Family>& families,
                                         const std::vector<Extent>& extents, double texels_per_meter,
                                         const PackingGrid& grid) {
  std::vector<std::size_t> order(families.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return std::pair(families[i].mesh, -extents[i].area); });
  std::vector<std::uint32_t> unwrapped_of(families.size());
  std::vector<std::size_t> largest;
  // A smaller instance can still be longer, and must fit a page too.
  std::vector<double> longer;
  std::vector<std::vector<std::uint32_t>> shareable(scene.meshes.size());
  for (const std::size_t i : order) {
    const auto lengthening = [&](std::uint32_t mesh) {
      const glm::dmat3 change = families[i].to_metres * inverse(families[largest[mesh]].to_metres);
      return std::max({length(change[0]), length(change[1]), length(change[2])});
    };
    std::vector<std::uint32_t>& known = shareable[families[i].mesh];
    const auto alike =
        std::ranges::find_if(known, [&](std::uint32_t mesh) { return lengthening(mesh) <= max_lengthening; });
    if (alike != known.end()) {
      unwrapped_of[i] = *alike;
      longer[*alike] = std::max(longer[*alike], lengthening(*alike));
      continue;
    }
    unwrapped_of[i] = static_cast<std::uint32_t>(largest.size());
    if (std::isnormal(determinant(families[i].to_metres))) known.push_back(unwrapped_of[i]);
    largest.push_back(i);
    longer.push_back(1);
  }
  std::vector<UnwrappedMesh> meshes(largest.size());
  parallel_for(meshes.size(), 1, [&](std::size_t i) {
    const Family& family = families[largest[i]];
    meshes[i] = unwrap(scene.meshes[family.mesh], family.to_metres * texels_per_meter, longest_chart(grid) / longer[i]);
  });
  for (std::size_t i = 0; i < families.size(); ++i) {
    families[i].mesh = unwrapped_of[i];
    if (!(extents[i].area > 0) || meshes[families[i].mesh].charted.chart_count == 0) families[i].instances.clear();
  }
  std::erase_if(families, [](const Family& family) { return family.instances.empty(); });
  return meshes;
}

void report_authored_uvs(const Scene& scene, const std::vector<Family>& families,
                         const std::vector<UnwrappedMesh>& meshes, Observer& observer) {
  std::map<std::string, std::vector<std::string_view>> names;
  std::vector<bool> seen(meshes.size(), false);
  for (const Family& family : families) {
    const UnwrappedMesh& mesh = meshes[family.mesh];
    if (seen[family.mesh]) continue;
    seen[family.mesh] = true;
    const std::string verdict = mesh.authored            ? "kept the charts of TEXCOORD_1"
                                : mesh.rejection.empty() ? "made lightmap UVs, as there is no TEXCOORD_1"
                                                         : fmt::format("replaced TEXCOORD_1, as {}", mesh.rejection);
    names[verdict].push_back(scene.instances[family.instances[0]].name);
  }
  for (const auto& [verdict, of] : names) {
    observer.note(
        fmt::format("{}: \"{}\"{}", verdict, of[0], of.size() > 1 ? fmt::format(" and {} more", of.size() - 1) : ""));
  }
}

/// Lowers the density until the charts fit one page, unless their gutters alone are too many for that.
Atlas fill_one_page(std::span<const UnwrappedMesh> meshes, std::span<const Family> families, double& texels_per_meter,
                    const PackingGrid& grid, const BlockLayout& blocks) {
  const double least = texels_per_meter / 3;
  while (true) {
    Arrangement arrangement(meshes, families, texels_per_meter, grid);
    const double fill = arrangement.texels() / std::pow(grid.max_side * grid.cell, 2);
    if (fill <= 0.95 || texels_per_meter <= least) {
      refuse_past_limit(arrangement.texels(), texels_per_meter);
      const Packing packing = arrangement.pack();
      if (packing.pages.size() <= 1 || texels_per_meter <= least)
        return arrangement.place(arrangement.align(blocks) ? arrangement.pack() : packing);
    }
    texels_per_meter *= std::clamp(std::sqrt(0.88 / fill), 0.6, 0.94);
  }
}

}  // namespace

Atlas build_atlas(const Scene& scene, const AtlasOptions& options, Observer& observer) {
  const PackingGrid grid = grid_for(options);
  std::vector<Family> families = find_families(scene);
  const std::vector<Extent> extents = measure_families(scene, families);
  double area = 0;
  double squared_lengths = 0;
  for (std::size_t i = 0; i < families.size(); ++i) {
    area += extents[i].area * static_cast<double>(families[i].instances.size());
    squared_lengths += extents[i].squared_lengths;
  }
  if (!(area > 0)) return {};

  double texels_per_meter = options.texels_per_meter
                                ? *options.texels_per_meter
                                : std::min(grid.max_side * grid.cell * std::sqrt(0.85 / area),
                                           max_pages_long * longest_chart(grid) / std::sqrt(squared_lengths));
  refuse_past_limit(area * texels_per_meter * texels_per_meter, texels_per_meter);
  std::vector<UnwrappedMesh> meshes = unwrap_meshes(scene, families, extents, texels_per_meter, grid);
  report_authored_uvs(scene, families, meshes, observer);

  Atlas atlas;
  if (options.texels_per_meter) {
    Arrangement arrangement(meshes, families, texels_per_meter, grid);
    arrangement.align(options.blocks);
    refuse_past_limit(arrangement.texels(), texels_per_meter);
    atlas = arrangement.place(arrangement.pack());
  } else {
    atlas = fill_one_page(meshes, families, texels_per_meter, grid, options.blocks);
  }
  atlas.texels_per_meter = static_cast<float>(texels_per_meter);
  for (UnwrappedMesh& mesh : meshes) atlas.meshes.push_back(std::move(mesh.charted));
  return atlas;
}

}  // namespace lightkiln

#include "lightmap/sheets.hpp"

#include <algorithm>

#include "transport/cast.hpp"

namespace lightkiln {
namespace {

using shader::luminance;

/// Of the light just across the sheet.
constexpr float pitch_dark = 1e-3F;

/// For each chart, whether it is a side of a sheet and mostly faces the sky.
std::vector<bool> find_outdoor_sheets(const DeviceScene& device_scene, const TexelMap& map) {
  constexpr std::uint32_t stride = 7;
  const World& world = device_scene.world();
  const std::vector<bool> sheets = map.charts_where(
      [&](std::uint32_t triangle) { return (world.triangles[triangle].material & variant_single_sided) != 0; });
  const std::vector<std::uint32_t> tried =
      map.list([&, met = 0U](std::uint32_t i) mutable { return sheets[map.texels[i].chart] && met++ % stride == 0; });
  std::vector<std::uint8_t> escaped(tried.size());
  cast_for_each(
      device_scene, tried.size(), 1,
      [&](std::size_t i, shader::Ray* ray) {
        const shader::TexelSite& site = map.sites[tried[i]];
        *ray = {site.origin, shader::unlimited, shader::unpack_normal(site.face_normal), 0};
        return 1;
      },
      [&](std::size_t i, std::span<const shader::Hit> hit) { escaped[i] = hit[0].triangle == shader::none ? 1 : 0; });
  std::vector<int> votes(world.chart_count + 1, 0);
  for (std::size_t i = 0; i < tried.size(); ++i) votes[map.texels[tried[i]].chart] += escaped[i] != 0 ? 1 : -1;
  std::vector<bool> outdoors;
  for (const int vote : votes) outdoors.push_back(vote > 0);
  return outdoors;
}

/// A texel beside an obstacle, with much more light on the other side of that.
struct DimTexel {
  std::uint32_t texel = 0;
  float light_across = 0;
  bool is_sealed = false;   ///< All of its patch is pitch dark.
  float behind_sheets = 0;  ///< The share of its view.
};

std::vector<DimTexel> find_dim_texels(const TexelMap& map, std::span<const Links> links, std::span<const vec3> light,
                                      const Patches& patches) {
  const std::vector<std::uint32_t>& patch_of = patches.of_pixel;
  std::vector<float> patch_light(patches.count, 0);  // At its brightest.
  for (std::size_t i = 0; i < links.size(); ++i)
    patch_light[patch_of[i]] = std::max(patch_light[patch_of[i]], luminance(light[i]));
  std::vector<DimTexel> dim;
  for (std::uint32_t i = 0; i < links.size(); ++i) {
    if (is_empty(map.texels[i])) continue;
    if (!has(map.texels[i], shader::texel_cut) && std::ranges::max(links[i].to) != shader::none) continue;
    float brightest = 0;
    for (int k = 0; k < 9; ++k) {
      const std::uint32_t other = map.neighbour(i, {k % 3 - 1, k / 3 - 1});
      if (other != no_index) brightest = std::max(brightest, luminance(light[other]));
    }
    if (luminance(light[i]) * leak_contrast < brightest)
      dim.push_back({i, brightest, patch_light[patch_of[i]] < pitch_dark * brightest});
  }
  return dim;
}

void look_for_sheets(const DeviceScene& device_scene, const TexelMap& map, std::span<DimTexel> dim) {
  constexpr std::uint32_t rays_each = 16;
  const World& world = device_scene.world();
  const std::vector<bool> outdoors = find_outdoor_sheets(device_scene, map);
  cast_for_each(
      device_scene, dim.size(), rays_each,
      [&](std::size_t i, shader::Ray* rays) {
        const shader::TexelSite& site = map.sites[dim[i].texel];
        const vec3 normal = shader::unpack_normal(site.face_normal);
        for (std::uint32_t k = 0; k < rays_each; ++k) {
          const vec3 local = shader::cosine_direction(shader::sobol2(k, 0));
          rays[k] = {site.origin, shader::unlimited, shader::from_frame(local, shader::any_tangent(normal), normal), 0};
        }
        return rays_each;
      },
      [&](std::size_t i, std::span<const shader::Hit> hits) {
        const auto hides = [&](const shader::Hit& hit) {
          if (hit.triangle >= world.triangles.size()) return false;  // A miss, or a back, which has been counted.
          return outdoors[world.charts[hit.triangle]] ||
                 (dim[i].is_sealed && hit.triangle + world.second_sides >= world.triangles.size());
        };
        dim[i].behind_sheets = static_cast<float>(std::ranges::count_if(hits, hides)) / rays_each;
      });
}

}  // namespace

void hide_behind_sheets(const DeviceScene& device_scene, const TexelMap& map, std::span<const Links> links,
                        const Patches& patches, std::span<const vec3> light, std::span<float> hidden) {
  if (device_scene.world().second_sides == 0) return;
  const std::vector<std::uint32_t>& patch_of = patches.of_pixel;
  std::vector<DimTexel> dim = find_dim_texels(map, links, light, patches);
  look_for_sheets(device_scene, map, dim);

  // Validity goes by whole patches, so the dim texels within one take the mean of those along its border.
  std::vector<vec3> sums(patches.count, vec3(0));
  for (const DimTexel& own : dim) sums[patch_of[own.texel]] += vec3(own.behind_sheets, own.light_across, 1);
  auto next = dim.begin();
  for (std::uint32_t i = 0; i < links.size(); ++i) {
    const vec3 mean = sums[patch_of[i]] / std::max(sums[patch_of[i]].z, 1.F);
    const float inner = luminance(light[i]) * leak_contrast < mean.y ? mean.x : 0;
    hidden[i] = std::min(hidden[i] + (next != dim.end() && next->texel == i ? (next++)->behind_sheets : inner), 1.F);
  }
}

}  // namespace lightkiln

#include "volume/dense_grids.hpp"

#include <fmt/core.h>

#include <bit>

#include "core/decimal.hpp"
#include "core/parallel.hpp"
#include "encode/floats.hpp"
#include "scene/measure.hpp"

namespace lightkiln {
namespace {

constexpr int default_side = 64;
constexpr int max_side = 256;
constexpr unsigned max_proxy_side = 32;
constexpr float default_proxy_density = 2;

std::vector<ProbeLight> resample(const ResidentVolume& volume, const DenseGrid& grid) {
  std::vector<ProbeLight> lights(volume_of(grid.resolution));
  parallel_for(lights.size(), 64,
               [&](std::size_t i) { lights[i] = volume.probed_at(grid.position(unflatten(i, grid.resolution))); });
  return lights;
}

float scale_for(const std::vector<ProbeLight>& lights) {
  float brightest = 0;
  for (const ProbeLight& light : lights) brightest = std::max({brightest, light.sh[0].x, light.sh[0].y, light.sh[0].z});
  return scale_for_halves(brightest);
}

}  // namespace

dvec3 DenseGrid::position(const ivec3& probe) const {
  const dvec3 centred = (dvec3(probe) + 0.5) / dvec3(resolution);
  const dvec3 share =
      at_corners ? mix(centred, dvec3(probe) / dvec3(resolution - 1), greaterThan(resolution, ivec3(1))) : centred;
  return transform_point(to_world, bounds.low + bounds.size() * share);
}

DenseGrid grid_over(const VolumeGrid& volume, std::optional<float> cell) {
  const dvec3 size = volume.bounds().size();
  const double longest = std::max({size.x, size.y, size.z});
  const double step = cell ? *cell : std::max(volume.cell, longest / (default_side - 1));
  if (longest / step >= max_side) {
    throw Error(Failure::usage,
                fmt::format("a dense grid with cells of {} m has {:.0f} probes along one side, and "
                            "the limit is {}; use --volume-grid-cell {} or more",
                            as_typed(step), longest / step + 1, max_side, decimal(1.06 * longest / max_side, 2)));
  }
  return {dmat4(1), volume.bounds(), max(ivec3(round(size / step)), 1)};
}

DenseGrid proxy_grid(const Scene& scene, const ProxyRequest& request) {
  const NodeSettings& own = request.settings;
  DenseGrid grid{.at_corners = own.proxy_probes != ProxyProbes::centres};
  // A node that is scaled to nothing has no space of its own.
  if (own.proxy_volume != ProxyMode::world && std::isnormal(determinant(request.to_world)))
    grid.to_world = request.to_world;
  if (own.proxy_bounds) grid.bounds = to_bounds(*own.proxy_bounds);
  for (std::size_t i = 0; i < request.instances.size() && !own.proxy_bounds; ++i) {
    const Instance& instance = scene.instances[request.instances[i]];
    grid.bounds.grow(measure(scene.meshes[instance.mesh], inverse(grid.to_world) * instance.to_world).bounds);
  }
  for (int axis = 0; axis < 3; ++axis) {
    const double wanted = std::ceil(grid.bounds.size()[axis] * length(grid.to_world[axis]) *
                                        own.proxy_density.value_or(default_proxy_density) -
                                    1e-4);
    grid.resolution[axis] =
        own.proxy_resolution
            ? (*own.proxy_resolution)[axis]
            : static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::clamp<double>(wanted, 1, max_proxy_side))));
  }
  return grid;
}

DenseTexture for_three_js(const ResidentVolume& volume, const DenseGrid& grid) {
  const std::vector<ProbeLight> lights = resample(volume, grid);
  const ivec3 block = grid.resolution + ivec3(0, 0, 2);
  std::vector<vec4> texels(7 * volume_of(block), vec4(0));
  for (std::size_t i = 0; i < volume_of(block); ++i) {
    const ivec3 probe = clamp(unflatten(i, block) - ivec3(0, 0, 1), ivec3(0), grid.resolution - 1);
    const Harmonics sh = orthonormal(lights[flatten(probe, grid.resolution)].sh);
    for (int k = 0; k < 27; ++k) texels[k / 4 * volume_of(block) + i][k % 4] = sh[k / 3][k % 3];
  }
  return {grid, texture_from(Storage::rgba32f, block * ivec3(1, 1, 7), texels)};
}

DenseTexture for_bevy(const ResidentVolume& volume, const DenseGrid& grid) {
  const std::vector<ProbeLight> lights = resample(volume, grid);
  const float scale = scale_for(lights);
  const ivec3 size = grid.resolution * ivec3(1, 2, 3);
  std::vector<std::uint32_t> texels(volume_of(size));
  for (std::size_t i = 0; i < texels.size(); ++i) {
    const ivec3 side = unflatten(i, size) / grid.resolution;
    const vec3 normal = glm::mat3(side.y == 0 ? 1 : -1)[side.z];
    texels[i] =
        to_rgb9e5(diffuse(lights[flatten(unflatten(i, size) % grid.resolution, grid.resolution)].sh, normal) / scale);
  }
  return {grid, texture_from(Storage::rgb9e5, size, texels), scale};
}

DenseTexture for_unity(const ResidentVolume& volume, const DenseGrid& grid, ProxyFormat format) {
  const std::vector<ProbeLight> lights = resample(volume, grid);
  const float scale = format == ProxyFormat::half ? scale_for(lights) : 1;
  const ivec3 size = grid.resolution * ivec3(4, 1, 1);
  std::vector<vec4> texels(volume_of(size));
  for (std::size_t i = 0; i < texels.size(); ++i) {
    const int quarter = unflatten(i, size).x / grid.resolution.x;
    const ProbeLight& light = lights[flatten(unflatten(i, size) % grid.resolution, grid.resolution)];
    texels[i] = quarter == 3 ? light.mask
                             : vec4(2 * light.sh[3][quarter], 2 * light.sh[1][quarter], 2 * light.sh[2][quarter],
                                    light.sh[0][quarter]) /
                                   scale;
  }
  if (format == ProxyFormat::full) return {grid, texture_from(Storage::rgba32f, size, texels)};
  std::vector<std::uint64_t> halves;
  for (const vec4& texel : texels) halves.push_back(packHalf4x16(texel));
  return {grid, texture_from(Storage::rgba16f, size, halves), scale};
}

}  // namespace lightkiln

#include "render/probe_spheres.hpp"

namespace lightkiln {
namespace {

constexpr std::array<float, volume_levels> radii{0.09F, 0.2F, 0.5F};  // In finest cells.
constexpr std::array<vec3, volume_levels> rims{{{0.1F, 1, 0.1F}, {1, 0.8F, 0.05F}, {1, 0.08F, 0.05F}}};

void add_sphere(const vec3& offset, float radius, const Harmonics& sh, const vec3& rim, const Viewpoint& view,
                Picture& picture) {
  const vec3 place = view.project(offset);
  // The nearest would fill the picture.
  if (place.z < 12 * radius) return;
  const float reach = radius * view.focal_length * dot(offset, offset) / (place.z * place.z * place.z) + 1;
  const ivec2 low = clamp(vec2(place) - reach, vec2(0), vec2(view.size));
  const ivec2 high = clamp(vec2(place) + reach + 1.F, vec2(0), vec2(view.size));
  for (ivec2 pixel = low; pixel.y < high.y; ++pixel.y) {
    for (pixel.x = low.x; pixel.x < high.x; ++pixel.x) {
      const vec3 direction = view.ray(vec2(pixel) + 0.5F).direction;
      const vec3 aside = direction * dot(offset, direction) - offset;
      const float inside = radius * radius - dot(aside, aside);
      if (inside < 0 || dot(offset, direction) - std::sqrt(inside) >= picture.depths.at(pixel.x, pixel.y)) continue;
      picture.depths.at(pixel.x, pixel.y) = dot(offset, direction) - std::sqrt(inside);
      const vec3 light = diffuse(sh, (aside - direction * std::sqrt(inside)) / radius);
      picture.radiance.at(pixel.x, pixel.y) = inside < 0.3F * radius * radius ? rim * shader::luminance(sh[0]) : light;
    }
  }
}

}  // namespace

void add_probe_spheres(const ResidentVolume& volume, const Viewpoint& view, Picture& picture) {
  const VolumeGrid& grid = volume.grid;
  for (std::size_t i = 0; i < volume.all.placements.size(); ++i) {
    const Brick& brick = volume.all.bricks[i / brick_probes];
    const ProbePlacement& placement = volume.all.placements[i];
    const ivec3 lattice =
        brick.corner * brick_cells + unflatten(i % brick_probes, ivec3(brick_side)) * level_size(brick.level);
    if (placement.state != ProbeState::open || any(greaterThan(vec3(lattice), grid.extent))) continue;
    const dvec3 position =
        grid.origin +
        (dvec3(lattice) + dvec3(placement.offset) * (level_size(brick.level) / double{shader::offset_steps})) *
            grid.cell;
    FilteredLight light;
    light.add(volume.all.lights[0][i], 1);
    add_sphere(position - view.eye, radii[brick.level] * static_cast<float>(grid.cell), light.unpack(grid.scale).sh,
               rims[brick.level], view, picture);
  }
}

}  // namespace lightkiln

#include "volume/map_sun.hpp"

#include "backend/survey.hpp"
#include "scene/measure.hpp"

namespace lightkiln {
namespace {

// Sines of a sun's angular radius.
/// Up to 11 degrees across, it lights a surface as a point would.
constexpr float max_radius = 0.1F;
/// Up to twice as wide as the real one, its penumbra is nearer to a hard edge than to a cell.
constexpr float max_mapped_radius = 0.01F;

// In finest cells.
constexpr float finest_texel = 1.F / 12;
/// Coarser texels could miss what the probes see.
constexpr float coarsest_texel = 1.F / 3;

constexpr float usual_texels = 1U << 19U;
constexpr double max_memory_share = 1.0 / 6;
constexpr float max_sun_map_side = 4096;
/// Texels and codes to spare on each side.
constexpr float sun_map_margin = 2;

Bounds<vec3> bounds_in(const glm::mat3& axes, const vec3& low, const vec3& high) {
  Bounds<vec3> bounds;
  for (int k = 0; k < 8; ++k) bounds.grow(mix(low, high, vec3(unflatten(k, ivec3(2)))) * axes);
  return bounds;
}

/// The third is the way the light travels, and the others give the grid its smallest shadow.
glm::mat3 axes_for(const vec3& direction, const vec3& extent) {
  glm::mat3 best(1);
  float least = shader::unlimited;
  for (int axis = 0; axis < 3; ++axis) {
    const vec3 side = cross(direction, glm::mat3(1)[axis]);
    if (length(side) < 0.1F) continue;
    const glm::mat3 axes(normalize(side), cross(direction, normalize(side)), direction);
    const vec3 size = bounds_in(axes, vec3(0), extent).size();
    if (size.x * size.y < least) best = axes;
    least = std::min(least, size.x * size.y);
  }
  return best;
}

void record_rays(bool has_see_through, Commands& commands, std::size_t begin, std::size_t end) {
  look(commands, begin, end, pass::aim_from_sun, pass::store_opaque_depth);
  if (!has_see_through) return;
  const shader::SunSurvey survey{{static_cast<std::uint32_t>(begin), commands.new_queue()}, commands.new_queue()};
  commands.dispatch(pass::aim_from_sun, {survey.batch}, end - begin);
  commands.dispatch(pass::trace_closest, {.queue = survey.batch.queue, .stop = shader::stop_at_any});
  commands.dispatch(pass::store_first_depth, survey, end - begin);
  commands.dispatch(pass::trace_shadow, {survey.shadows});
  commands.dispatch(pass::store_passage, {survey.batch}, end - begin);
}

}  // namespace

const Light* sun_to_keep_apart(const Scene& scene) {
  const Light* sun = nullptr;
  float most = 0;
  // The first of equals, as in the light tables.
  for (const Light& light : scene.lights) {
    const float lux = shader::luminance(light.intensity);
    if (light.type != LightType::directional || light.mobility == Mobility::movable || !(lux > most)) continue;
    sun = &light;
    most = lux;
  }
  const bool suits = sun != nullptr && sun->mobility == Mobility::fixed && !sun->cookie && sun->radius <= max_radius;
  return suits ? sun : nullptr;
}

Sunlight frame_sun(const Light& sun, const VolumeGrid& grid, double memory_bytes) {
  Sunlight framed{-sun.direction, sun.intensity};
  const glm::mat3 axes = axes_for(sun.direction, grid.extent);
  const Bounds<vec3> bounds = bounds_in(axes, vec3(0), grid.extent);
  const vec3 size = bounds.size();
  const auto allowed = static_cast<float>(max_memory_share * memory_bytes / sizeof(std::uint32_t));
  const float texel =
      std::clamp(std::sqrt(size.x * size.y / std::min(usual_texels, 0.9F * allowed)), finest_texel, coarsest_texel);
  const vec2 texels = ceil(vec2(size) / texel) + 2 * sun_map_margin + 1.F;
  if (sun.radius > max_mapped_radius || texels.x * texels.y > allowed ||
      std::max(texels.x, texels.y) > max_sun_map_side)
    return framed;

  const vec3 units(texel, texel, std::max(size.z, 1.F) / (shader::sun_depth_codes - 2 * sun_map_margin));
  for (int k = 0; k < 3; ++k) framed.to_map[k] = transpose(axes)[k] / units;
  framed.to_map[3] = sun_map_margin - bounds.low / units;
  framed.map = {static_cast<int>(texels.x), static_cast<int>(texels.y), 0};
  return framed;
}

void map_sun(const DeviceScene& device_scene, const VolumeGrid& grid, Sunlight& sun) {
  if (sun.map.pixels.size() == 1) return;
  const World& world = device_scene.world();
  const glm::dmat3 to_metres = inverse(glm::dmat3(glm::mat3(sun.to_map))) * grid.cell;
  const dvec3 corner = grid.origin - to_metres * dvec3(sun.to_map[3]);
  const dvec3 direction = -sun.direction;
  // The rays start before all that could cast a shadow.
  const Bounds<dvec3> scene = measure_static(*world.scene).bounds;
  const double lead =
      std::max(dot(corner - scene.center(), direction) + 1.01 * dot(scene.size() / 2.0, abs(direction)), 0.0) +
      grid.cell;
  const shader::SunFrame frame{corner - direction * lead - world.origin,
                               static_cast<float>(lead),
                               to_metres[0],
                               static_cast<float>(length(to_metres[2])),
                               to_metres[1],
                               static_cast<std::uint32_t>(sun.map.width),
                               direction,
                               0};

  Device& device = device_scene.device();
  const Array<shader::SunFrame> held = device.upload(buffer::sun_frame, {&frame, 1});
  const Array<std::uint32_t> map = device.allocate(buffer::sun_map, sun.map.pixels.size());
  Work work = survey_work(map.size, 1, [&](Commands& commands, std::size_t begin, std::size_t end) {
    record_rays(device_scene.has(shader::feature_see_through), commands, begin, end);
  });
  work.kind = "sun survey";
  device.run(work);
  sun.map.pixels = device.download(map).to_vector();
}

}  // namespace lightkiln

#include "render/viewpoint.hpp"

#include <fmt/core.h>

#include "core/spelling.hpp"
#include "lightkiln/error.hpp"
#include "render/placed_triangles.hpp"
#include "transport/cast.hpp"
#include "volume/volume_data.hpp"

namespace lightkiln {
namespace {

constexpr float default_fov = 55;

bool is_backdrop(const World& world, const shader::Hit& hit) {
  return world.scene->instances[world.source(hit).first].role == Role::backdrop;
}

/// Around the middle of the vertices, so that a huge ground or a stray one does not count.
Bounds<dvec3> bounds_of_detail(const World& world) {
  constexpr std::size_t sampled_triangles = 7000;
  std::vector<shader::Hit> hits = spread_hits(world, sampled_triangles);
  const auto on_backdrop = [&](const shader::Hit& hit) { return is_backdrop(world, hit); };
  if (!std::ranges::all_of(hits, on_backdrop)) std::erase_if(hits, on_backdrop);
  std::vector<vec3> vertices;
  for (const shader::Hit& hit : hits) {
    const shader::Face face = world.face(hit);
    vertices.insert(vertices.end(), {face.a, face.b, face.c});
  }
  Bounds<dvec3> bounds;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<float> values;
    for (const vec3& vertex : vertices) values.push_back(vertex[axis]);
    std::ranges::sort(values);
    bounds.low[axis] = world.origin[axis] + values[values.size() / 100];
    bounds.high[axis] = world.origin[axis] + values[values.size() - 1 - values.size() / 100];
  }
  return bounds;
}

/// Of the level views from a grid of places, the one that sees most and farthest, if walls are all round it.
std::optional<Camera> camera_indoors(const DeviceScene& device_scene, const Bounds<dvec3>& bounds, const ivec2& size) {
  constexpr ivec3 places(7, 2, 7);
  constexpr std::size_t turns = 12;
  constexpr ivec3 grid(8, 6, 1);
  const auto candidate = [&](std::size_t i) {
    const dvec3 share = (dvec3(unflatten(i / turns, places)) + dvec3(0.5, 0.6, 0.5)) / dvec3(places.x, 3.4, places.z);
    const double yaw = (static_cast<double>(i % turns) + 0.3) * 2 * shader::pi / turns;
    return camera_looking(bounds.low + bounds.size() * share, {std::cos(yaw), -0.05, std::sin(yaw)},
                          glm::radians(default_fov));
  };
  std::vector<vec2> views(volume_of(places) * turns,
                          vec2(0));  // The share of rays that met a front, and their mean log distance.
  cast_for_each(
      device_scene, views.size(), volume_of(grid),
      [&](std::size_t i, shader::Ray* rays) {
        const Viewpoint view(candidate(i), size);
        for (std::size_t k = 0; k < volume_of(grid); ++k)
          rays[k] = {view.eye - device_scene.world().origin, shader::unlimited,
                     view.ray((vec2(unflatten(k, grid)) + 0.5F) / vec2(grid) * vec2(size)).direction, 0};
        return volume_of(grid);
      },
      [&](std::size_t i, std::span<const shader::Hit> hits) {
        for (const shader::Hit& hit : hits) {
          // Only fronts, or the inside of a double-sided solid would pass for a room.
          if ((hit.triangle & shader::hit_back_face) == 0 && !is_backdrop(device_scene.world(), hit))
            views[i] += vec2(1, std::log(hit.distance + 1e-20F));
        }
        views[i] = {views[i].x / static_cast<float>(hits.size()), views[i].y / std::max(views[i].x, 1.F)};
      });
  // Of the scene's diagonal, and of the rays all round that meet a front.
  constexpr double least_view_depth = 0.12;
  constexpr float least_enclosure = 0.8F;
  std::optional<Camera> best;
  double best_score = least_view_depth * length(bounds.size());
  for (std::size_t i = 0; i < views.size(); ++i) {
    float enclosure = 0;
    for (const vec2& view : std::span(views).subspan(i / turns * turns, turns)) enclosure += view.x / turns;
    const double score = std::pow(views[i].x, 3) * std::exp(views[i].y);
    if (enclosure < least_enclosure || score <= best_score) continue;
    best_score = score;
    best = candidate(i);
  }
  return best;
}

Camera automatic_camera(const DeviceScene& device_scene, const ivec2& size) {
  const Bounds<dvec3> bounds = bounds_of_detail(device_scene.world());
  if (const std::optional<Camera> indoors = camera_indoors(device_scene, bounds, size)) return *indoors;
  const dvec3 direction = normalize(dvec3(-0.5, -0.5, -0.8));
  const float fov = glm::radians(40.F);
  const double half_view = std::atan(std::tan(fov / 2) * std::min(static_cast<double>(size.x) / size.y, 1.0));
  return camera_looking(bounds.center() - direction * (0.5 * length(bounds.size()) / std::sin(half_view)), direction,
                        fov);
}

Camera named_camera(const Scene& scene, const std::string& name) {
  std::vector<std::string_view> names;
  for (const Camera& camera : scene.cameras) {
    if (camera.name == name) return camera;
    names.push_back(camera.name);
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::to_string(i) == name) return scene.cameras[i];
  }
  throw Error(Failure::usage,
              fmt::format("the scene has no camera \"{}\"; {}", name,
                          names.empty() ? "use --camera auto, or --eye and --target"
                                        : fmt::format("the nearest is \"{}\"", nearest_spelling(name, names))));
}

}  // namespace

Viewpoint::Viewpoint(const Camera& camera, const ivec2& pixels)
    : eye(camera.to_world[3]),
      size(pixels),
      focal_length(static_cast<float>(pixels.y) / 2 / std::tan(camera.vertical_fov / 2)),
      axes_(camera.to_world) {
  axes_[2] = normalize(axes_[2]);
  axes_[0] = normalize(cross(axes_[1], axes_[2]));
  axes_[1] = cross(axes_[2], axes_[0]);
  if (!std::isnormal(determinant(axes_)))
    throw Error(Failure::input,
                fmt::format("the camera \"{}\" is scaled to nothing; use another, or --camera auto", camera.name));
}

ViewRay Viewpoint::ray(const vec2& place) const {
  const vec2 offset = place - vec2(size) / 2.F;
  return {eye, normalize(axes_ * dvec3(offset.x, -offset.y, -focal_length))};
}

vec3 Viewpoint::project(const dvec3& offset) const {
  const vec3 local = offset * axes_;
  return {vec2(size) / 2.F + vec2(local.x, -local.y) * (focal_length / -local.z), -local.z};
}

Camera camera_looking(const dvec3& eye, const dvec3& direction, float vertical_fov) {
  const dvec3 back = -normalize(direction);
  const dvec3 right = normalize(cross(std::abs(back.y) < 0.99999 ? dvec3(0, 1, 0) : dvec3(0, 0, -back.y), back));
  Camera camera{"", glm::dmat3(right, cross(back, right), back), vertical_fov};
  camera.to_world[3] = {eye, 1};
  return camera;
}

Camera choose_camera(const DeviceScene& device_scene, const RenderSettings& settings) {
  const Scene& scene = *device_scene.world().scene;
  if (settings.eye.has_value() != settings.target.has_value() ||
      (settings.eye && (settings.camera || settings.eye == settings.target)))
    throw Error(Failure::usage, "--eye and --target go together, at two places, and without --camera");
  const std::string name = settings.camera.value_or(scene.cameras.empty() ? "auto" : scene.cameras[0].name);
  Camera camera = settings.eye && settings.target
                      ? camera_looking(to_vec3(*settings.eye), to_vec3(*settings.target) - to_vec3(*settings.eye),
                                       glm::radians(default_fov))
                  : name == "auto" ? automatic_camera(device_scene, {settings.width, settings.height})
                                   : named_camera(scene, name);
  if (settings.fov) camera.vertical_fov = glm::radians(*settings.fov);
  return camera;
}

}  // namespace lightkiln

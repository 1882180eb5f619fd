#include "inspect/backdrops.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "inspect/surroundings.hpp"

// A backdrop is large, shows by itself, and stands far from everything else. So may the walls of a glowing room, but
// these are nearer in metres, or flat, or have the furniture standing on them.

namespace lightkiln {
namespace {

/// Metres from the middle of the scene's things, beyond which a shape is no room's wall.
constexpr double least_round_distance = 10;
constexpr double least_flat_distance = 25;
/// Times the radius of the things: for a dome of any size that reflects no light, and for one that does not even show
/// by itself.
constexpr double least_unlit_ratio = 3;
constexpr double least_plain_ratio = 10;
/// A card that is not far away must be this many times the size of the scene.
constexpr double least_card_ratio = 2;
/// The things keep this share of a backdrop's own size clear of it.
constexpr double least_clearance = 0.02;
/// The sky is among the largest few instances, and these bounds keep the search quick.
constexpr std::size_t max_candidates = 32;
constexpr std::size_t max_things = 64;
constexpr std::size_t max_triangles = 20'000;

using Triangle = std::array<dvec3, 3>;

dvec3 area_of(const Triangle& t) { return cross(t[1] - t[0], t[2] - t[0]); }

double distance_to(const Triangle& t, const dvec3& point) {
  const dvec3 normal = normalize(area_of(t));
  bool is_over = true;
  double to_edge = std::numeric_limits<double>::infinity();
  for (int k = 0; k < 3; ++k) {
    const dvec3 edge = t[(k + 1) % 3] - t[k];
    const dvec3 offset = point - t[k];
    is_over = is_over && dot(cross(edge, offset), normal) >= 0;
    to_edge = std::min(to_edge, length(offset - edge * std::clamp(dot(offset, edge) / dot(edge, edge), 0.0, 1.0)));
  }
  return is_over ? std::abs(dot(point - t[0], normal)) : to_edge;
}

/// An instance's triangles in the world, or an even share of them.
class MeshForm {
 public:
  MeshForm(const Mesh& mesh, const dmat4& to_world) {
    for (std::size_t t = 0; t < mesh.triangles.size(); t += mesh.triangles.size() / max_triangles + 1) {
      Triangle triangle;
      for (int k = 0; k < 3; ++k) triangle[k] = transform_point(to_world, mesh.positions[mesh.triangles[t][k]]);
      if (area_of(triangle) != dvec3(0)) triangles_.push_back(triangle);
    }
  }

  [[nodiscard]] double distance(const dvec3& point) const {
    double least = std::numeric_limits<double>::infinity();
    for (const Triangle& triangle : triangles_) least = std::min(least, distance_to(triangle, point));
    return least;
  }

  /// Whether it fills a quarter of the view from `point`, and no part as large as a box's side is flat.
  [[nodiscard]] bool is_dome_over(const dvec3& point) const {
    constexpr std::size_t tried = 32;
    double area = 0;
    double solid_angle = 0;
    for (const Triangle& t : triangles_) {
      const dvec3 offset = (t[0] + t[1] + t[2]) / 3.0 - point;
      area += length(area_of(t));
      solid_angle += dot(area_of(t), offset) / 2 / std::pow(length(offset), 3);
    }
    for (std::size_t k = 0; k < triangles_.size(); k += triangles_.size() / tried + 1) {
      const dvec3 normal = normalize(area_of(triangles_[k]));
      double alike = 0;
      for (const Triangle& t : triangles_) alike += dot(normalize(area_of(t)), normal) > 0.999 ? length(area_of(t)) : 0;
      if (alike > area / 8) return false;
    }
    return std::abs(solid_angle) > 3;
  }

 private:
  std::vector<Triangle> triangles_;
};

/// Shares of what the side of a flat candidate that faces the scene sees.
struct Outlook {
  float sky = 0;
  float ordinary = 0;  ///< Surfaces that are no candidates.
};

Outlook outlook_of(const RayCaster& caster, std::uint32_t instance, const dvec3& middle,
                   const std::vector<std::uint32_t>& candidates) {
  constexpr std::uint32_t rays = 256;
  Outlook outlook;
  for (std::uint32_t k = 0; k < rays; ++k) {
    const SurfacePoint point = caster.surfaces().sample(instance, k);
    const vec3 inward = vec3(middle - caster.surfaces().origin()) - point.position;
    const vec3 side = dot(inward, point.normal) < 0 ? -point.normal : point.normal;
    if (side == vec3(0)) continue;
    const RayHit hit = caster.cast(point.beside(side), random_direction_over(side, k), Stop::surface);
    if (hit.escaped()) outlook.sky += 1.F / rays;
    if (!hit.escaped() && std::ranges::count(candidates, hit.point.instance) == 0) outlook.ordinary += 1.F / rays;
  }
  return outlook;
}

class BackdropFinder {
 public:
  explicit BackdropFinder(const Scene& scene) : scene_(scene), bounds_(scene.instances.size()) {
    const std::vector<Measure> measures =
        measure_instances(scene, [](const Instance& it) { return it.role != Role::backdrop && !it.shaft; });
    for (std::uint32_t i = 0; i < measures.size(); ++i) {
      if (!(measures[i].area > 0)) continue;
      bounds_[i] = measures[i].bounds;
      by_size_.push_back(i);
    }
    std::ranges::stable_sort(by_size_, std::greater{}, [&](std::uint32_t i) { return size_of(i); });
  }

  [[nodiscard]] std::vector<std::uint32_t> find() const {
    std::vector<std::uint32_t> found;
    std::vector<std::pair<std::uint32_t, Candidate>> flat;
    for (const std::uint32_t i : std::span(by_size_).first(std::min(by_size_.size(), max_candidates))) {
      const Instance& instance = scene_.instances[i];
      const Candidate candidate = instance.role == Role::automatic ? judge(i) : Candidate{};
      if (candidate.kind == Candidate::dome) found.push_back(i);
      if (candidate.kind == Candidate::dome || candidate.kind == Candidate::none) continue;
      if (!instance.is_scenery() || !instance.shown_at(0)) continue;
      found.push_back(i);
      flat.emplace_back(i, candidate);
    }
    if (flat.empty()) return found;
    const Surfaces surfaces(scene_, 0);
    const RayCaster caster(surfaces);
    const std::vector<std::uint32_t> candidates = found;
    for (const auto& [i, candidate] : flat) {
      // A ceiling light is as far away as a sky in a room that is in millimetres, but sees little else than the room.
      const Outlook outlook = outlook_of(caster, i, candidate.middle, candidates);
      if (outlook.ordinary > 0.67F || (candidate.kind == Candidate::card && outlook.sky < 0.4F)) std::erase(found, i);
    }
    return found;
  }

 private:
  struct Candidate {
    /// A wall is far away, and may be part of a box. A card is nearer, but stands free and dwarfs the scene.
    enum Kind { none, dome, wall, card } kind = none;
    dvec3 middle{0};
  };

  [[nodiscard]] double size_of(std::uint32_t i) const { return length(bounds_[i].size()); }
  [[nodiscard]] const Material& material_of(std::uint32_t i) const { return scene_.material_of(scene_.instances[i]); }
  [[nodiscard]] bool shows_by_itself(std::uint32_t i) const {
    return material_of(i).unlit || material_of(i).emission != vec3(0);
  }

  /// What a backdrop would be behind. A ground may reach as far as it does, and counts only if there is nothing else.
  [[nodiscard]] std::vector<std::uint32_t> things_before(std::uint32_t candidate, bool& only_ground) const {
    std::vector<std::uint32_t> things;
    const auto is_static = [&](std::uint32_t i) { return scene_.instances[i].mobility != Mobility::movable; };
    std::ranges::copy_if(by_size_, std::back_inserter(things),
                         [&](std::uint32_t i) { return is_static(i) && size_of(i) < size_of(candidate) / 2; });
    only_ground = things.empty();
    if (!only_ground) return things;
    std::ranges::copy_if(by_size_, std::back_inserter(things),
                         [&](std::uint32_t i) { return is_static(i) && i != candidate && !shows_by_itself(i); });
    return things;
  }

  /// A few things may stray as far as the backdrop: clouds, or trees on the horizon.
  [[nodiscard]] bool is_clear_of(const MeshForm& shape, double clearance, std::span<const std::uint32_t> things) const {
    std::size_t tried = 0;
    std::size_t near = 0;
    for (std::size_t k = 0; k < things.size(); k += things.size() / max_things + 1, ++tried) {
      const Instance& thing = scene_.instances[things[k]];
      const std::vector<vec3>& positions = scene_.meshes[thing.mesh].positions;
      bool touches = false;
      for (std::size_t v = 0; v < positions.size() && !touches; v += positions.size() / 8 + 1)
        touches = shape.distance(transform_point(thing.to_world, positions[v])) < clearance;
      near += touches ? 1 : 0;
    }
    return 4 * near <= tried;
  }

  [[nodiscard]] bool has_lamp_within(const Bounds<dvec3>& bounds) const {
    const auto glows = [&](std::uint32_t i) { return material_of(i).emission != vec3(0); };
    return std::ranges::any_of(by_size_, glows) || std::ranges::any_of(scene_.lights, [&](const Light& light) {
             return light.type != LightType::directional && bounds.distance_to(light.position) == 0;
           });
  }

  /// The size of the rest of the scene, without what might be a backdrop as large.
  [[nodiscard]] double extent_but_for(std::uint32_t candidate) const {
    Bounds<dvec3> rest;
    for (const std::uint32_t i : by_size_) {
      if (!shows_by_itself(i) || size_of(i) < size_of(candidate) / 2) rest.grow(bounds_[i]);
    }
    return length(rest.size());
  }

  [[nodiscard]] Candidate judge(std::uint32_t i) const {
    bool only_ground = false;
    const std::vector<std::uint32_t> things = things_before(i, only_ground);
    if (things.empty()) return {};
    Bounds<dvec3> around;
    for (const std::uint32_t thing : things) around.grow(bounds_[thing]);
    const dvec3 middle = around.center();
    const double radius = length(around.size()) / 2;
    if (!shows_by_itself(i) && (size_of(i) < least_plain_ratio * radius || has_lamp_within(bounds_[i]))) return {};

    const Instance& instance = scene_.instances[i];
    const MeshForm shape(scene_.meshes[instance.mesh], instance.to_world);
    const double distance = shape.distance(middle);
    const bool dwarfs_things = distance > least_unlit_ratio * radius;
    const bool reflects = !material_of(i).unlit && vec3(material_of(i).base_color) != vec3(0);
    const bool may_be_dome = shows_by_itself(i) ? distance > least_round_distance || (!reflects && dwarfs_things)
                                                : distance > std::max(least_flat_distance, least_plain_ratio * radius);
    // Where everything is unlit, that says nothing of a wall.
    const auto alike = std::ranges::count_if(things, [&](std::uint32_t thing) { return material_of(thing).unlit; });
    const bool stands_out = shows_by_itself(i) && (dwarfs_things || 2 * alike <= std::ssize(things));
    const Candidate::Kind kind =
        may_be_dome && shape.is_dome_over(middle)                                              ? Candidate::dome
        : stands_out && distance > least_flat_distance && size_of(i) > distance / 2            ? Candidate::wall
        : stands_out && distance > radius && size_of(i) > least_card_ratio * extent_but_for(i) ? Candidate::card
                                                                                               : Candidate::none;
    if (kind == Candidate::none || (!only_ground && !is_clear_of(shape, least_clearance * size_of(i), things)))
      return {};
    return {kind, middle};
  }

  const Scene& scene_;
  std::vector<Bounds<dvec3>> bounds_;   ///< Empty for an instance that does not count.
  std::vector<std::uint32_t> by_size_;  ///< Those that count, largest first.
};

}  // namespace

void set_backdrops_aside(Scene& scene, Findings& findings) {
  const std::vector<std::uint32_t> found = BackdropFinder(scene).find();
  for (const std::uint32_t i : found) scene.instances[i].role = Role::backdrop;
  if (!found.empty()) {
    findings.notes.push_back(
        fmt::format(R"(taken for a sky dome or backdrop, which gets no lightmap and blocks no light: {}; )"
                    R"("role": "object" on a node bakes it)",
                    list_names(scene, found)));
  }
  for (Instance& instance : scene.instances) {
    if (instance.role != Role::backdrop) continue;
    instance.receive_lightmap = instance.cast_shadows = instance.contribute_bounces = false;
    // Rays need not meet it at all.
    if (scene.material_of(instance).emission == vec3(0)) instance.mobility = Mobility::movable;
  }
}

}  // namespace lightkiln

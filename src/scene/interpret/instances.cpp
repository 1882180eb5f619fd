#include "scene/interpret/instances.hpp"

#include <fmt/core.h>

#include <array>
#include <map>

#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "scene/interpret/pose.hpp"

namespace lightkiln {
namespace {

std::size_t count_of(const Document& document, const Json& owner, std::string_view key) {
  return whole(items(document.json, "accessors")[whole(owner, key)], "count");
}

/// Whoever asks for a node's shadow or its lightmap has said that it is no sky and no bulb.
Role role_of(const NodeSettings& own) {
  const bool is_stated = own.cast_shadows.value_or(false) || own.receive_lightmap.value_or(false);
  return own.role.value_or(is_stated ? Role::object : Role::automatic);
}

class InstanceLister {
 public:
  InstanceLister(const Document& document, const Hierarchy& hierarchy, Sides sides, Observer& observer)
      : document_(document), hierarchy_(hierarchy), sides_(sides), observer_(observer) {}

  void add_node(std::uint32_t index) {
    const Json& node = items(document_.json, "nodes")[index];
    if (!node.contains("mesh")) return;
    const auto mesh_index = static_cast<std::uint32_t>(whole(node, "mesh"));
    const Json& mesh = items(document_.json, "meshes")[mesh_index];
    const std::span<const Json> primitives = items(mesh, "primitives");
    const PlacedNode& placed = hierarchy_.nodes[index];
    const NodeSettings& own = placed.settings;
    const std::uint32_t poser = node.contains("skin") || node.contains("weights") ? index : no_index;

    for (std::uint32_t p = 0; p < primitives.size(); ++p) {
      const auto [known, is_new] = known_.try_emplace({mesh_index, p, poser});
      if (is_new) known->second = add_mesh(primitives[p], mesh, mesh_index, index);
      if (known->second.triangles == 0) continue;
      count(known->second, own.receive_lightmap.value_or(true));
      check_limit(list_.instances.size() + 1, scene_limits::instances, "instances", "merge meshes or split the scene");
      list_.instances.push_back({
          .name = name_of("node", node, index),
          .mesh = known->second.mesh,
          .to_world = rest_transform(document_, hierarchy_, index, primitives[p]),
          .node = index,
          .primitive = p,
          .mobility =
              placed.mobility == Mobility::movable || own.shaft.value_or(false) ? Mobility::movable : Mobility::fixed,
          .density_scale = own.density_scale.value_or(1),
          .cast_shadows = own.cast_shadows.value_or(true),
          .receive_lightmap = own.receive_lightmap.value_or(true),
          .contribute_bounces = own.contribute_bounces.value_or(true),
          .shaft = own.shaft.value_or(false),
          .lod = placed.lod,
          .last_lod = placed.last_lod,
          .sublevel = own.sublevel.value_or(""),
          .sides = own.sides.value_or(sides_),
          .role = role_of(own),
      });
    }
  }

  InstanceList finish() {
    if (skipped_ > 0) {
      observer_.note(
          fmt::format("primitives without triangles, such as lines and points, are kept but not baked: {}", skipped_));
    }
    return std::move(list_);
  }

 private:
  struct KnownMesh {
    std::uint32_t mesh = no_index;
    std::size_t triangles = 0;
    bool is_counted = false;
  };

  /// A copy with a lightmap has vertices of its own; the others share their mesh's.
  void count(KnownMesh& mesh, bool has_lightmap) {
    if (has_lightmap || !mesh.is_counted) triangles_ += mesh.triangles;
    mesh.is_counted = true;
    placed_triangles_ += mesh.triangles;
    check_limit(triangles_, scene_limits::triangles, "triangles",
                R"(simplify or split the scene, or give the copies of a mesh "receive_lightmap": false)");
    check_limit(placed_triangles_, scene_limits::placed_triangles, "triangles",
                "thin out the instances or split the scene");
  }

  std::size_t count_triangles(const Json& primitive, const std::string& mesh_label) {
    if (!is_surface(primitive)) return 0;
    const std::size_t corners = primitive.contains("indices")
                                    ? count_of(document_, primitive, "indices")
                                    : count_of(document_, member(primitive, "attributes"), "POSITION");
    if (whole(primitive, "mode", mode_triangles) != mode_triangles) return corners < 3 ? 0 : corners - 2;
    if (corners % 3 != 0)
      observer_.warn(fmt::format("{} ends in an unfinished triangle, which is left out", mesh_label));
    return corners / 3;
  }

  KnownMesh add_mesh(const Json& primitive, const Json& mesh, std::uint32_t mesh_index, std::uint32_t node) {
    const std::size_t triangles = count_triangles(primitive, label("mesh", mesh, mesh_index));
    if (triangles == 0) {
      ++skipped_;
      return {};
    }
    const std::size_t vertices = count_of(document_, member(primitive, "attributes"), "POSITION");
    vertices_ += vertices;
    check_limit(vertices_, scene_limits::vertices, "vertices", "simplify or split the scene");
    list_.meshes.push_back({text(mesh, "name", fmt::format("mesh {}", mesh_index)), &primitive, node, vertices});
    return {static_cast<std::uint32_t>(list_.meshes.size() - 1), triangles};
  }

  const Document& document_;
  const Hierarchy& hierarchy_;
  Sides sides_;
  Observer& observer_;
  std::map<std::array<std::uint32_t, 3>, KnownMesh> known_;  ///< By mesh, primitive and posing node.
  InstanceList list_;
  std::uint64_t triangles_ = 0;
  std::uint64_t placed_triangles_ = 0;
  std::uint64_t vertices_ = 0;
  std::size_t skipped_ = 0;
};

}  // namespace

InstanceList list_instances(const Document& document, const Hierarchy& hierarchy, Sides sides, Observer& observer) {
  InstanceLister lister(document, hierarchy, sides, observer);
  for (const std::uint32_t node : hierarchy.shown) lister.add_node(node);
  return lister.finish();
}

}  // namespace lightkiln

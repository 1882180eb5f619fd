#include "scene/interpret/nodes.hpp"

#include <fmt/core.h>

#include <charconv>
#include <glm/gtc/quaternion.hpp>
#include <glm/gtc/type_ptr.hpp>

#include "core/decimal.hpp"
#include "core/limits.hpp"
#include "core/refusal.hpp"
#include "scene/gltf/document.hpp"
#include "scene/interpret/extras.hpp"
#include "scene/interpret/helpers.hpp"
#include "scene/interpret/lods.hpp"

namespace lightkiln {
namespace {

enum class Motion { none, deforms, moves };  // Only moving carries over to children.

struct NodeState {
  NodeSettings settings;
  Motion motion = Motion::none;
  std::uint32_t parent = no_index;
};

dmat4 local_transform(const Json& node) {
  dmat4 matrix(1.0);
  if (node.contains("matrix")) {
    read_numbers(node, "matrix", std::span(glm::value_ptr(matrix), 16));
    for (int column = 0; column < 4; ++column) matrix[column].w = column == 3 ? 1 : 0;
    return matrix;
  }
  const glm::dvec4 q = numbers(node, "rotation", glm::dvec4(0, 0, 0, 1));
  const dvec3 scale = numbers(node, "scale", dvec3(1));
  matrix = glm::mat4_cast(glm::normalize(glm::dquat(q.w, q.x, q.y, q.z)));
  for (int axis = 0; axis < 3; ++axis) matrix[axis] *= scale[axis];
  matrix[3] = glm::dvec4(numbers(node, "translation", dvec3(0)), 1);
  return matrix;
}

bool is_within_limit(const dmat4& matrix) {
  return std::ranges::all_of(std::span(glm::value_ptr(matrix), 16),
                             [](double value) { return std::abs(value) <= scene_limits::coordinate; });
}

void mark_animated(const Json& target, std::span<NodeState> states) {
  std::size_t node = whole(target, "node", no_index);
  std::string property = text(target, "path");
  constexpr std::string_view prefix = "/nodes/";
  if (const std::string pointer = text(extension(target, "KHR_animation_pointer"), "pointer");
      pointer.starts_with(prefix)) {
    std::from_chars(pointer.data() + prefix.size(), pointer.data() + pointer.size(), node);
    property = pointer.substr(pointer.rfind('/') + 1);
  }
  if (node >= states.size()) return;
  states[node].motion = std::max(states[node].motion, property == "weights" ? Motion::deforms : Motion::moves);
}

std::vector<NodeState> own_states(const Json& root, const Settings& settings, Observer& observer) {
  const std::span<const Json> nodes = items(root, "nodes");
  const std::vector<NodeSettings> own = read_node_settings(root, settings, observer);
  std::vector<NodeState> states(nodes.size());
  for (std::uint32_t i = 0; i < nodes.size(); ++i) {
    states[i].settings = own[i];
    if (nodes[i].contains("skin")) states[i].motion = Motion::deforms;
    for (const Json& child : items(nodes[i], "children")) states[child.get<std::size_t>()].parent = i;
  }
  // The coarser versions of a node stand where it does.
  for (std::uint32_t i = 0; i < nodes.size(); ++i) {
    for (const std::uint32_t coarser : coarser_nodes(nodes[i])) states[coarser].parent = states[i].parent;
  }
  for (const Json& animation : items(root, "animations")) {
    for (const Json& channel : items(animation, "channels")) mark_animated(member(channel, "target"), states);
  }
  return states;
}

/// Without recursion, since a chain of nodes may be any length.
std::vector<std::uint32_t> depth_first(std::span<const Json> nodes, std::span<const std::uint32_t> roots,
                                       bool skip_hidden) {
  std::vector<std::uint32_t> order;
  std::vector<std::uint32_t> pending(roots.rbegin(), roots.rend());
  std::vector<bool> met(nodes.size(), false);
  while (!pending.empty()) {
    const std::uint32_t node = pending.back();
    pending.pop_back();
    if (met[node] || (skip_hidden && !flag(extension(nodes[node], "KHR_node_visibility"), "visible", true))) continue;
    met[node] = true;
    order.push_back(node);
    std::ranges::copy(coarser_nodes(nodes[node]), std::back_inserter(pending));
    const std::span<const Json> children = items(nodes[node], "children");
    for (auto child = children.rbegin(); child != children.rend(); ++child) {
      pending.push_back(child->get<std::uint32_t>());
    }
  }
  return order;
}

void inherit(const NodeSettings& parent, NodeSettings& child) {
  const auto take = [&](auto... members) {
    ((child.*members = child.*members ? child.*members : parent.*members), ...);
  };
  using S = NodeSettings;
  take(&S::mobility, &S::density_scale, &S::cast_shadows, &S::receive_lightmap, &S::contribute_bounces, &S::sublevel,
       &S::shaft, &S::sides, &S::role);
}

bool has_surface(const Json& root, const Json& node) {
  return node.contains("mesh") &&
         std::ranges::any_of(items(items(root, "meshes")[whole(node, "mesh")], "primitives"), is_surface);
}

void decide_mobility(const Json& root, std::span<const NodeState> states, Hierarchy& hierarchy, Observer& observer) {
  const auto decide = [&](std::uint32_t node, Mobility if_animated) {
    return states[node].settings.mobility.value_or(states[node].motion == Motion::none ? Mobility::fixed : if_animated);
  };
  const auto count_baked = [&](Mobility if_animated) {
    return std::ranges::count_if(hierarchy.shown, [&](std::uint32_t node) {
      return decide(node, if_animated) != Mobility::movable && has_surface(root, items(root, "nodes")[node]);
    });
  };
  const auto still = count_baked(Mobility::movable);
  const auto animated = count_baked(Mobility::fixed) - still;
  if (animated > 0 && still == 0) {
    observer.note("every mesh is skinned or animated, so they are baked as static, at rest");
  } else if (animated > 0) {
    observer.note(fmt::format("skinned or animated meshes are movable, and get no lightmap: {} of them", animated));
  }
  for (const std::uint32_t node : hierarchy.shown) {
    hierarchy.nodes[node].mobility = decide(node, still == 0 ? Mobility::fixed : Mobility::movable);
  }
}

}  // namespace

bool is_surface(const Json& primitive) {
  return whole(primitive, "mode", mode_triangles) >= mode_triangles &&
         member(primitive, "attributes").contains("POSITION");
}

Hierarchy place_nodes(const Json& root, const Settings& settings, Observer& observer) {
  const std::span<const Json> nodes = items(root, "nodes");
  std::vector<NodeState> states = own_states(root, settings, observer);
  std::vector<std::uint32_t> roots;
  for (std::uint32_t i = 0; i < nodes.size(); ++i) {
    if (states[i].parent == no_index) roots.push_back(i);
  }

  Hierarchy hierarchy{std::vector<PlacedNode>(nodes.size()), {}, {}};
  for (const std::uint32_t i : depth_first(nodes, roots, false)) {
    NodeState& state = states[i];
    PlacedNode& placed = hierarchy.nodes[i];
    placed.to_world = local_transform(nodes[i]);
    if (state.parent != no_index) {
      const NodeState& parent = states[state.parent];
      placed.to_world = hierarchy.nodes[state.parent].to_world * placed.to_world;
      inherit(parent.settings, state.settings);
      if (parent.motion == Motion::moves) state.motion = Motion::moves;
    }
    placed.settings = state.settings;
    placed.parent = state.parent;
    if (!is_within_limit(placed.to_world)) {
      refuse(fmt::format("{} is moved or scaled past the limit of {}", label("node", nodes[i], i),
                         as_typed(scene_limits::coordinate)),
             "check its transform");
    }
  }

  const std::span<const Json> scenes = items(root, "scenes");
  const std::size_t scene = whole(root, "scene", 0);
  if (scenes.size() > 1) {
    observer.note(
        fmt::format("the file has {} scenes; {} is baked", scenes.size(), label("scene", scenes[scene], scene)));
  }
  roots.clear();
  for (const Json& node : items(scenes[scene], "nodes")) roots.push_back(node.get<std::uint32_t>());
  hierarchy.shown = depth_first(nodes, roots, true);
  hierarchy.helpers = set_helpers_aside(root, hierarchy);
  decide_mobility(root, states, hierarchy, observer);
  assign_lods(root, hierarchy);
  return hierarchy;
}

}  // namespace lightkiln

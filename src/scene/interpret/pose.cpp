#include "scene/interpret/pose.hpp"

#include <fmt/core.h>

#include <glm/gtc/type_ptr.hpp>

#include "core/refusal.hpp"
#include "scene/gltf/accessors.hpp"

namespace lightkiln {
namespace {

/// From the bind pose to the world, for each joint; none if the primitive is not skinned.
std::vector<dmat4> joint_matrices(const Document& document, const Hierarchy& hierarchy, std::uint32_t node_index,
                                  const Json& primitive) {
  const Json& node = items(document.json, "nodes")[node_index];
  if (!node.contains("skin") || !member(primitive, "attributes").contains("JOINTS_0")) return {};
  const Json& skin = items(document.json, "skins")[whole(node, "skin")];
  std::vector<dmat4> matrices;
  for (const Json& joint : items(skin, "joints"))
    matrices.push_back(hierarchy.nodes[joint.get<std::size_t>()].to_world);
  if (!skin.contains("inverseBindMatrices")) return matrices;

  const std::vector<float> inverse_binds =
      to_floats(read_accessor(document, whole(skin, "inverseBindMatrices"), 16, "a bind matrix"));
  if (inverse_binds.size() < 16 * matrices.size()) refuse_malformed("a skin has fewer bind matrices than joints");
  if (!std::ranges::all_of(inverse_binds, [](float value) { return std::isfinite(value); })) {
    refuse_malformed("a skin has a bind matrix that is not finite");
  }
  for (std::size_t i = 0; i < matrices.size(); ++i) matrices[i] *= dmat4(glm::make_mat4(&inverse_binds[16 * i]));
  return matrices;
}

dmat4 skin_space(std::span<const dmat4> joints) {
  return std::isnormal(glm::determinant(joints.front())) ? joints.front() : dmat4(1.0);
}

void add_displacements(const Document& document, const Json& target, std::string_view name, float weight,
                       std::span<vec3> values) {
  if (weight == 0 || !target.contains(name)) return;
  const std::vector<float> deltas = to_floats(read_accessor(document, whole(target, name)));
  for (std::size_t i = 0; i < values.size(); ++i) values[i] += weight * glm::make_vec3(&deltas[3 * i]);
}

void morph(const Document& document, const Json& node, const Json& primitive, Mesh& mesh) {
  const std::span<const Json> targets = items(primitive, "targets");
  const Json& owner = node.contains("weights") ? node : items(document.json, "meshes")[whole(node, "mesh")];
  const std::span<const Json> weights = items(owner, "weights");
  for (std::size_t i = 0; i < std::min(targets.size(), weights.size()); ++i) {
    add_displacements(document, targets[i], "POSITION", weights[i].get<float>(), mesh.positions);
    add_displacements(document, targets[i], "NORMAL", weights[i].get<float>(), mesh.normals);
  }
}

void skin(const Document& document, const Json& attributes, std::vector<dmat4> joints, Mesh& mesh) {
  const dmat4 from_world = glm::inverse(skin_space(joints));
  for (dmat4& joint : joints) joint = from_world * joint;

  std::vector<glm::mat4> blended(mesh.positions.size(), glm::mat4(0.F));
  for (int set = 0; attributes.contains(fmt::format("JOINTS_{}", set)); ++set) {
    const auto indices = to_integers(read_accessor(document, whole(attributes, fmt::format("JOINTS_{}", set))));
    const auto weights = to_floats(read_accessor(document, whole(attributes, fmt::format("WEIGHTS_{}", set))));
    for (std::size_t i = 0; i < indices.size(); ++i) {
      if (weights[i] == 0) continue;
      if (indices[i] >= joints.size()) refuse_malformed("a vertex uses a joint that its skin lacks");
      blended[i / 4] += weights[i] * glm::mat4(joints[indices[i]]);
    }
  }
  for (std::size_t i = 0; i < blended.size(); ++i) {
    const float total_weight = blended[i][3].w;
    if (total_weight == 0) continue;
    mesh.positions[i] = vec3(blended[i] * vec4(mesh.positions[i], 1)) / total_weight;
    if (!mesh.normals.empty()) mesh.normals[i] = mesh.normals[i] * glm::inverse(glm::mat3(blended[i]));
  }
}

}  // namespace

dmat4 rest_transform(const Document& document, const Hierarchy& hierarchy, std::uint32_t node, const Json& primitive) {
  const std::vector<dmat4> joints = joint_matrices(document, hierarchy, node, primitive);
  return joints.empty() ? hierarchy.nodes[node].to_world : skin_space(joints);
}

void pose_at_rest(const Document& document, const Hierarchy& hierarchy, std::uint32_t node, const Json& primitive,
                  Mesh& mesh) {
  morph(document, items(document.json, "nodes")[node], primitive, mesh);
  std::vector<dmat4> joints = joint_matrices(document, hierarchy, node, primitive);
  if (!joints.empty()) skin(document, member(primitive, "attributes"), std::move(joints), mesh);
}

}  // namespace lightkiln

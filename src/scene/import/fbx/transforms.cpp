#include "scene/import/fbx/transforms.hpp"

#include <fmt/core.h>

#include <cmath>
#include <glm/gtc/matrix_transform.hpp>

#include "core/refusal.hpp"

namespace lightkiln {
namespace {

using glm::dmat3;

dmat4 translation(const dvec3& offset) { return translate(dmat4(1), offset); }
dmat4 scaling(const dvec3& factors) { return scale(dmat4(1), factors); }

/// `order` is FBX's number for the axes in the order in which they turn. Any other is XYZ.
dmat4 rotation(const dvec3& degrees, double order = 0) {
  constexpr std::array<std::string_view, 6> orders{"XYZ", "XZY", "YZX", "YXZ", "ZXY", "ZYX"};
  dmat4 result(1);
  for (const char name : orders[order >= 0 && order < orders.size() ? static_cast<std::size_t>(order) : 0]) {
    const int axis = name - 'X';
    if (degrees[axis] != 0) result = rotate(dmat4(1), glm::radians(degrees[axis]), dmat3(1)[axis]) * result;
  }
  return result;
}

/// With R and S for the parent's rotation and scale, and r and s for the child's, InheritType 0 is R r S s; 1 is
/// R S r s, as in glTF; and 2 is like 0, but without the scale that the parent adds itself.
dmat3 inherited(const dmat3& turn, const dvec3& size, double inherit_type, const FbxPose& parent) {
  const dmat3 parent_scale = transpose(parent.rotation_to_root) * dmat3(parent.to_root);
  if (inherit_type == 1 || !std::isnormal(determinant(parent_scale))) return turn * dmat3(scaling(size));
  const dvec3 kept = inherit_type == 2 ? size / parent.own_scale : size;
  return inverse(parent_scale) * turn * parent_scale * dmat3(scaling(kept));
}

}  // namespace

FbxPose pose_of(const FbxObject& model, const FbxPose& parent) {
  const auto vector = [&](std::string_view key) { return model.vector(key, dvec3(0)); };
  const bool has_rotation_space = model.flag("RotationActive", true) && !model.flag("RotationSpaceForLimitOnly", false);
  const dmat4 turn = has_rotation_space ? rotation(vector("PreRotation")) *
                                              rotation(vector("Lcl Rotation"), model.number("RotationOrder", 0)) *
                                              transpose(rotation(vector("PostRotation")))
                                        : rotation(vector("Lcl Rotation"));
  const dvec3 size = model.vector("Lcl Scaling", dvec3(1));
  const dvec3 rotation_pivot = vector("RotationPivot");
  const dvec3 scaling_pivot = vector("ScalingPivot");
  const dvec3 scaled_origin = vector("ScalingOffset") + scaling_pivot - size * scaling_pivot;
  const dvec3 origin = vector("Lcl Translation") + vector("RotationOffset") + rotation_pivot +
                       dmat3(turn) * (scaled_origin - rotation_pivot);

  const dmat4 to_parent = translation(origin) * dmat4(inherited(turn, size, model.number("InheritType", 0), parent));
  return {to_parent, parent.to_root * to_parent, parent.rotation_to_root * dmat3(turn), size};
}

dmat4 geometric_transform(const FbxObject& model) {
  return translation(model.vector("GeometricTranslation", dvec3(0))) *
         rotation(model.vector("GeometricRotation", dvec3(0))) * scaling(model.vector("GeometricScaling", dvec3(1)));
}

dmat4 fbx_to_gltf(const FbxObject& root) {
  const double metres = root.number("UnitScaleFactor", 1) / 100;
  dmat3 matrix(0);
  int row = 0;
  for (const std::string axis : {"CoordAxis", "UpAxis", "FrontAxis"}) {
    const double column = root.number(axis, row);
    if (column != 0 && column != 1 && column != 2) refuse_malformed(fmt::format("its {} is not X, Y or Z", axis));
    matrix[static_cast<int>(column)][row++] = root.number(axis + "Sign", 1) * metres;
  }
  return matrix;
}

}  // namespace lightkiln

#include <algorithm>
#include <cmath>
#include <glm/gtc/color_space.hpp>

#include "scene/gltf/accessors.hpp"
#include "scene/import/foreign_parts.hpp"

namespace lightkiln {
namespace {

/// Empty if one has no direction: glTF allows only unit normals, and shades flat without any.
std::vector<float> unit_normals(const aiMesh& mesh, const dmat4& transform) {
  if (!mesh.HasNormals()) return {};
  const glm::dmat3 turn = transpose(inverse(glm::dmat3(transform)));
  std::vector<float> values;
  for (const aiVector3D& stored : std::span(mesh.mNormals, mesh.mNumVertices)) {
    const dvec3 turned = turn * dvec3(stored.x, stored.y, stored.z);
    if (!std::isnormal(dot(turned, turned))) return {};
    const vec3 normal = normalize(turned);
    values.insert(values.end(), {normal.x, normal.y, normal.z});
  }
  return values;
}

std::size_t mode_of(const aiMesh& mesh) {
  const unsigned corners = mesh.HasFaces() ? mesh.mFaces[0].mNumIndices : 1;
  if (corners == 1) return mode_points;
  return corners == 2 ? mode_lines : mode_triangles;
}

}  // namespace

Json make_foreign_primitive(Document& document, const aiMesh& mesh, const dmat4& transform) {
  Json primitive;
  std::vector<float> values;
  const auto put_values = [&](const std::string& name, std::size_t width) {
    primitive["attributes"][name] = add_attribute(document, name, float_elements(std::exchange(values, {}), width));
  };

  for (const aiVector3D& stored : std::span(mesh.mVertices, mesh.mNumVertices)) {
    const vec3 p = transform_point(transform, {stored.x, stored.y, stored.z});
    values.insert(values.end(), {p.x, p.y, p.z});
  }
  put_values("POSITION", 3);
  values = unit_normals(mesh, transform);
  if (!values.empty()) put_values("NORMAL", 3);
  for (unsigned set = 0; mesh.HasTextureCoords(set); ++set) {
    for (const aiVector3D& uv : std::span(mesh.mTextureCoords[set], mesh.mNumVertices)) {
      values.insert(values.end(), {uv.x, 1 - uv.y});
    }
    put_values(uv_attribute(set), 2);
  }
  for (unsigned set = 0; mesh.HasVertexColors(set); ++set) {
    for (const aiColor4D& color : std::span(mesh.mColors[set], mesh.mNumVertices)) {
      // These formats hold the colours that a screen shows; glTF's are linear.
      const glm::vec4 srgb = glm::clamp(glm::vec4(color.r, color.g, color.b, color.a), 0.F, 1.F);
      const glm::vec4 linear = glm::min(glm::convertSRGBToLinear(srgb), 1.F);
      values.insert(values.end(), {linear.r, linear.g, linear.b, linear.a});
    }
    put_values("COLOR_" + std::to_string(set), 4);
  }

  const bool mirrored = determinant(transform) < 0;
  std::vector<std::uint32_t> indices;
  for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
    indices.insert(indices.end(), face.mIndices, face.mIndices + face.mNumIndices);
    if (mirrored) std::reverse(indices.end() - face.mNumIndices, indices.end());
  }
  if (!indices.empty()) primitive["indices"] = add_accessor(document, index_elements(indices), ViewTarget::indices);
  primitive["mode"] = mode_of(mesh);
  return primitive;
}

}  // namespace lightkiln

#include "scene/import/assimp_mesh.hpp"

#include <assimp/mesh.h>

#include "core/limits.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

static_assert(scene_limits::uv_sets < AI_MAX_NUMBER_OF_TEXTURECOORDS, "the tags need a set too");

/// An index is two digits in this base, each exact as a float.
constexpr std::uint32_t tag_base = 1U << 16U;

/// assimp's V runs upward.
vec2 to_uv(const aiVector3D& uv) { return {uv.x, 1 - uv.y}; }

vec3 as_vec3(const aiVector3D& vector) { return {vector.x, vector.y, vector.z}; }

template <class Source, class Convert>
auto scatter(const Source* values, const std::vector<std::uint32_t>& places, std::size_t count, Convert convert) {
  using Value = decltype(convert(*values));
  if (values == nullptr) return std::vector<Value>();
  std::vector<Value> result(count, convert(values[0]));
  for (std::size_t i = 0; i < places.size(); ++i) result[places[i]] = convert(values[i]);
  return result;
}

}  // namespace

std::vector<float> vertex_tags(std::size_t vertex_count) {
  std::vector<float> tags(2 * vertex_count);
  for (std::size_t i = 0; i < vertex_count; ++i) {
    const std::size_t high_digit = i / tag_base;
    tags[2 * i] = static_cast<float>(i % tag_base);
    tags[2 * i + 1] = static_cast<float>(high_digit);
  }
  return tags;
}

Mesh from_assimp(const aiMesh& source, const MeshLayout& layout) {
  if (!source.HasTextureCoords(0)) throw Error(Failure::bug, "assimp lost a mesh's vertices");
  std::vector<std::uint32_t> places(source.mNumVertices);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const uvec2 digits(to_uv(source.mTextureCoords[0][i]));
    places[i] = digits.y * tag_base + digits.x;
    if (places[i] >= layout.vertex_count) throw Error(Failure::bug, "assimp changed a mesh's UVs");
  }

  Mesh mesh;
  const std::size_t count = layout.vertex_count;
  mesh.positions = scatter(source.mVertices, places, count, as_vec3);
  mesh.normals = scatter(source.mNormals, places, count, as_vec3);
  mesh.colors = scatter(source.mColors[0], places, count, [&](const aiColor4D& color) {
    return vec4(color.r, color.g, color.b, layout.color_has_alpha ? color.a : 1.F);
  });
  for (std::size_t i = 0; i < layout.uv_sets.size(); ++i) {
    mesh.uv_sets.resize(layout.uv_sets[i] + 1);
    mesh.uv_sets.back() = scatter(source.mTextureCoords[i + 1], places, count, to_uv);
  }
  mesh.triangles.reserve(source.mNumFaces);
  for (std::size_t i = 0; i < source.mNumFaces; ++i) {
    const unsigned* corners = source.mFaces[i].mIndices;
    mesh.triangles.emplace_back(places[corners[0]], places[corners[1]], places[corners[2]]);
  }
  return mesh;
}

}  // namespace lightkiln

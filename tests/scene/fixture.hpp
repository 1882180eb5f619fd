#pragma once

#include <gmock/gmock.h>

#include "lightkiln/error.hpp"
#include "scene/load.hpp"
#include "support/gltf_builder.hpp"

namespace lightkiln::test {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

MATCHER_P(IsNear, expected, "") { return glm::distance(arg, std::decay_t<decltype(arg)>(expected)) < 1e-4; }

class Messages : public Observer {
 public:
  void note(std::string_view message) override { notes.emplace_back(message); }
  void warn(std::string_view message) override { warnings.emplace_back(message); }

  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// A scene to build, a folder to save it in, and what loading it said.
class SceneTest : public testing::Test {
 protected:
  Scene load(const std::filesystem::path& file) { return load_scene(file, settings, messages).scene; }
  Scene load() { return load(gltf.save(folder.path())); }

  /// The message with which loading fails.
  std::string refusal(const std::filesystem::path& file, Failure expected = Failure::input) {
    try {
      load(file);
    } catch (const Error& error) {
      EXPECT_EQ(error.failure(), expected) << error.what();
      return error.what();
    }
    return "it loaded";
  }
  std::string refusal() { return refusal(gltf.save(folder.path())); }

  int textured(const Json& texture_info) {
    return gltf.material({1, 1, 1}, 0, {{"pbrMetallicRoughness", {{"baseColorTexture", texture_info}}}});
  }
  void add_textured_floor(const Json& texture_info) {
    gltf.add(floor_quad(), textured(texture_info), gltf.attribute("TEXCOORD_0", quad_uvs()));
  }

  GltfBuilder gltf;
  TempFolder folder;
  Settings settings;
  Messages messages;
};

inline dvec3 world_position(const Scene& scene, std::size_t instance, std::size_t vertex) {
  const Instance& placed = scene.instances.at(instance);
  return placed.to_world * glm::dvec4(scene.meshes.at(placed.mesh).positions.at(vertex), 1);
}

/// Of a mesh's triangles together: their area times their front's normal.
inline vec3 area_vector(const Mesh& mesh) {
  vec3 sum(0);
  for (const uvec3& t : mesh.triangles) {
    sum += glm::cross(mesh.positions[t.y] - mesh.positions[t.x], mesh.positions[t.z] - mesh.positions[t.x]) / 2.F;
  }
  return sum;
}

}  // namespace lightkiln::test

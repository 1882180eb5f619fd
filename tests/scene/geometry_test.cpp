#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>
#include <meshoptimizer.h>

#include "scene/fixture.hpp"

namespace lightkiln::test {
namespace {

using Geometry = SceneTest;

TEST_F(Geometry, KeepsVertexOrderAndAttributes) {
  const Triangles corners{{9, 9, 9}, {0, 0, 1}, {1, 0, 0}, {0, 0, 0}};
  Json fields = gltf.attribute("NORMAL", std::vector<vec3>{{0, 0, 0}, {0, 2, 0}, {0, 1, 0}, {1, 0, 0}});
  fields.merge_patch(gltf.attribute("TEXCOORD_1", std::vector<vec2>{{0, 0}, {0.25, 0.125}, {1, 0}, {0, 1}}));
  fields.merge_patch(gltf.attribute("COLOR_0", std::vector<vec3>(4, {0.25, 0.5, 1})));
  fields["indices"] = gltf.indices({3, 1, 2});
  gltf.add(corners, -1, fields);
  const Mesh mesh = load().meshes.at(0);
  EXPECT_THAT(mesh.triangles, ElementsAre(uvec3(3, 1, 2)));
  for (int i = 1; i < 4; ++i) EXPECT_EQ(mesh.positions.at(i), corners[i]);
  EXPECT_EQ(mesh.normals.at(1), vec3(0, 1, 0));
  EXPECT_EQ(mesh.colors.at(2), vec4(0.25, 0.5, 1, 1));
  EXPECT_THAT(mesh.uv_sets.at(0), IsEmpty());
  EXPECT_EQ(mesh.uv_sets.at(1).at(1), vec2(0.25, 0.125));
}

TEST_F(Geometry, KeepsLargeMeshesInOrder) {
  Triangles corners;
  for (int i = 0; i < 69'999; ++i) corners.emplace_back(i, i % 3, 0);
  gltf.add(floor_quad());
  gltf.add(corners);
  gltf.add(floor_quad(1));
  const Scene scene = load();
  EXPECT_TRUE(scene.meshes.at(1).positions == corners);
  EXPECT_EQ(scene.meshes.at(2).positions, floor_quad(1));
}

TEST_F(Geometry, TriangulatesStripsAndFansAndSkipsLines) {
  const Triangles q = floor_quad(1);
  gltf.add({q[0], q[1], q[5], q[2]}, -1, {{"mode", 5}});
  gltf.add({q[0], q[1], q[2], q[5]}, -1, {{"mode", 6}});
  gltf.add(q, -1, {{"mode", 5}, {"indices", gltf.indices({0, 1, 5, 2})}});
  gltf.add(q, -1, {{"mode", 6}, {"indices", gltf.indices({1, 2, 5, 0})}});
  gltf.add(q, -1, {{"mode", 1}});
  const Scene scene = load();
  ASSERT_THAT(scene.meshes, SizeIs(4));
  for (const Mesh& mesh : scene.meshes) EXPECT_EQ(area_vector(mesh), vec3(0, 4, 0));
  EXPECT_THAT(messages.notes, Contains(HasSubstr("lines and points")));
}

TEST_F(Geometry, WarnsOfAnUnfinishedTriangle) {
  gltf.add(floor_quad(), -1, {{"indices", gltf.indices({0, 1, 2, 3, 4})}});
  EXPECT_THAT(load().meshes.at(0).triangles, SizeIs(1));
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("unfinished triangle")));
}

TEST_F(Geometry, InstancesShareAMeshAndKeepDoublePrecision) {
  const int mesh = gltf.mesh(floor_quad(1));
  gltf.node({{"mesh", mesh}, {"translation", {0.001, 0, 0}}});
  gltf.node({{"mesh", mesh}, {"scale", {-2, 1, 1}}});
  gltf.wrap({{"translation", {1e7, 0, 0}}});
  const Scene scene = load();
  EXPECT_THAT(scene.meshes, SizeIs(1));
  EXPECT_THAT(world_position(scene, 0, 0), IsNear(dvec3(1e7 - 0.999, 0, -1)));
  EXPECT_THAT(world_position(scene, 1, 0), IsNear(dvec3(1e7 + 2, 0, -1)));
}

TEST_F(Geometry, ExpandsGpuInstancesInsideTheirNode) {
  Json node{{"mesh", gltf.mesh(floor_quad(1))}, {"scale", {2, 2, 2}}};
  Json& attributes = node["extensions"][gltf.uses("EXT_mesh_gpu_instancing")]["attributes"];
  attributes["TRANSLATION"] = gltf.accessor(std::vector<vec3>{{0, 0, 0}, {5, 0, 0}});
  attributes["ROTATION"] = gltf.accessor(std::vector<vec4>{{0, 0, 0, 1}, {0, 1, 0, 0}});
  gltf.node(node);
  const Scene scene = load();
  ASSERT_THAT(scene.instances, SizeIs(2));
  EXPECT_THAT(world_position(scene, 0, 0), IsNear(dvec3(-2, 0, -2)));
  EXPECT_THAT(world_position(scene, 1, 0), IsNear(dvec3(12, 0, 2)));
}

TEST_F(Geometry, ReadsQuantizedData) {
  const std::vector<glm::i16vec4> packed{{-32768, 0, 0, 0}, {0, 0, 32767, 0}, {32767, 0, 0, 0}};
  const int positions = gltf.accessor(packed, {{"componentType", 5122}, {"type", "VEC3"}, {"normalized", true}});
  gltf.json["bufferViews"][0]["byteStride"] = 8;
  gltf.add(floor_quad(), -1, {{"attributes", {{"POSITION", positions}}}});
  EXPECT_THAT(load().meshes.at(0).positions, ElementsAre(vec3(-1, 0, 0), vec3(0, 0, 1), vec3(1, 0, 0)));
}

TEST_F(Geometry, ReadsSparseDataWithAndWithoutABase) {
  gltf.add(floor_quad());
  const Json sparse{{"count", 1},
                    {"indices", {{"bufferView", gltf.view(std::vector<std::uint8_t>{4})}, {"componentType", 5121}}},
                    {"values", {{"bufferView", gltf.view(std::vector<vec3>{{7, 8, 9}})}}}};
  gltf.json["accessors"][0]["sparse"] = sparse;
  const int baseless = gltf.push("accessors", gltf.json["accessors"][0], {{"bufferView", nullptr}});
  gltf.add(floor_quad(), -1, {{"attributes", {{"POSITION", baseless}}}});
  const Scene scene = load();
  Triangles expected = floor_quad();
  expected[4] = {7, 8, 9};
  EXPECT_EQ(scene.meshes.at(0).positions, expected);
  EXPECT_EQ(scene.meshes.at(1).positions, (Triangles{{}, {}, {}, {}, {7, 8, 9}, {}}));
}

TEST_F(Geometry, DecodesMeshopt) {
  const Triangles corners = floor_quad();
  std::vector<unsigned char> packed(meshopt_encodeVertexBufferBound(6, 12));
  packed.resize(meshopt_encodeVertexBuffer(packed.data(), packed.size(), corners.data(), 6, 12));
  gltf.add(Triangles(6));
  Json description = gltf.json["bufferViews"][gltf.view(packed)];
  description.merge_patch({{"mode", "ATTRIBUTES"}, {"count", 6}, {"byteStride", 12}});
  Json& stored = gltf.json["bufferViews"][0]["extensions"][gltf.uses("EXT_meshopt_compression")] = description;
  EXPECT_EQ(load().meshes.at(0).positions, corners);
  stored["byteLength"] = packed.size() - 1;
  EXPECT_THAT(refusal(), HasSubstr("meshopt data is damaged"));
  stored["count"] = 4'000'000'000U;
  EXPECT_THAT(refusal(), HasSubstr("past the limit"));
}

TEST_F(Geometry, DecodesDraco) {
  const Triangles q = floor_quad();
  draco::TriangleSoupMeshBuilder soup;
  soup.Start(2);
  const int id = soup.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
  for (std::size_t t = 0; t < 2; ++t) {
    soup.SetAttributeValuesForFace(id, draco::FaceIndex(t), &q[3 * t], &q[3 * t + 1], &q[3 * t + 2]);
  }
  draco::EncoderBuffer packed;
  ASSERT_TRUE(draco::Encoder().EncodeMeshToBuffer(*soup.Finalize(), &packed).ok());
  const int view = gltf.view(*packed.buffer());
  Json fields;
  fields["extensions"][gltf.uses("KHR_draco_mesh_compression")] = {{"bufferView", view},
                                                                   {"attributes", {{"POSITION", id}}}};
  gltf.add(Triangles(4), -1, fields);
  gltf.json["accessors"][0].erase("bufferView");
  EXPECT_EQ(area_vector(load().meshes.at(0)), vec3(0, 16, 0));
  gltf.json["bufferViews"][view]["byteLength"] = 12;
  EXPECT_THAT(refusal(), HasSubstr("Draco data is damaged"));
}

TEST_F(Geometry, MorphsByTheWeightsOfTheMeshOrNode) {
  const Json target{{"POSITION", gltf.accessor(std::vector<vec3>(6, {0, 4, 0}))}};
  const int mesh = gltf.mesh(floor_quad(1), -1, {{"targets", Json::array({target})}});
  gltf.json["meshes"][mesh]["weights"] = Json::array({0.25});
  gltf.node({{"mesh", mesh}});
  gltf.node({{"mesh", mesh}, {"weights", Json::array({1})}});
  const Scene scene = load();
  EXPECT_EQ(world_position(scene, 0, 0).y, 1);
  EXPECT_EQ(world_position(scene, 1, 0).y, 4);
}

TEST_F(Geometry, SkinsFollowTheirJointsAndNotTheirNode) {
  Json fields = gltf.attribute("WEIGHTS_0", std::vector<vec4>(6, {0.75, 0.25, 0, 0}));
  fields["attributes"]["JOINTS_0"] =
      gltf.accessor(std::vector<glm::u8vec4>(6, {0, 1, 0, 0}), {{"componentType", 5121}, {"type", "VEC4"}});
  const int skinned = gltf.add(floor_quad(1), -1, fields);
  glm::mat4 lowered(1.F);
  lowered[3].y = -4;
  const Json joints{gltf.node({{"translation", {0, 2, 0}}}), gltf.node({{"translation", {0, 10, 0}}})};
  const int binds = gltf.accessor(std::vector{glm::mat4(1.F), lowered}, {{"type", "MAT4"}});
  const int skin = gltf.push("skins", {{"joints", joints}, {"inverseBindMatrices", binds}});
  gltf.json["nodes"][skinned].merge_patch({{"skin", skin}, {"translation", {100, 0, 0}}});
  EXPECT_THAT(world_position(load(), 0, 0), IsNear(dvec3(-1, 0.75 * 2 + 0.25 * 6, -1)));
}

TEST_F(Geometry, DropsTrianglesThatAreNotFinite) {
  Triangles corners = floor_quad(1, {0, 5, 0});
  corners[4].x = std::numeric_limits<float>::infinity();
  gltf.add(corners, -1, gltf.attribute("NORMAL", std::vector<vec3>(6, vec3(NAN))));
  const Mesh mesh = load().meshes.at(0);
  EXPECT_THAT(mesh.triangles, ElementsAre(uvec3(0, 1, 2)));
  EXPECT_EQ(mesh.positions[4], corners[0]);
  EXPECT_EQ(mesh.normals.at(0), vec3(0));
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("NaN or infinite positions")));
}

}  // namespace
}  // namespace lightkiln::test

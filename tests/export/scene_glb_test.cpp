#include "export/scene_glb.hpp"

#include <glm/gtc/type_ptr.hpp>
#include <numbers>

#include "scene/fixture.hpp"
#include "scene/gltf/accessors.hpp"
#include "scene/gltf/read.hpp"

namespace lightkiln::test {
namespace {

/// Makes each triangle of an unindexed mesh a chart, deals a mesh's charts out to the pages in turn, and gives all of
/// placement p the UV (p / 8, 0.5).
Atlas triangle_atlas(const Scene& scene, std::uint32_t pages) {
  Atlas atlas;
  atlas.pages.resize(pages);
  for (const Mesh& mesh : scene.meshes) {
    ChartedMesh& charted = atlas.meshes.emplace_back();
    for (const uvec3& t : mesh.triangles) {
      charted.triangles.push_back(uvec3(0, 1, 2) + 3 * charted.chart_count);
      charted.source_vertex.insert(charted.source_vertex.end(), {t.x, t.y, t.z});
      charted.chart.push_back(charted.chart_count++);
    }
  }
  for (std::uint32_t i = 0; i < scene.instances.size(); ++i) {
    if (scene.instances[i].mobility == Mobility::movable) continue;
    const std::uint32_t mesh = scene.instances[i].mesh;
    const auto p = static_cast<std::uint32_t>(atlas.placements.size());
    atlas.placements.push_back({i, mesh, static_cast<std::uint32_t>(atlas.charts.size()),
                                std::vector(atlas.meshes[mesh].source_vertex.size(), vec2(p / 8.0, 0.5)), p});
    for (std::uint32_t c = 0; c < atlas.meshes[mesh].chart_count; ++c) atlas.charts.push_back({c % pages});
  }
  return atlas;
}

class SceneGlbTest : public SceneTest {
 protected:
  void prepare(const std::filesystem::path& file, std::uint32_t pages) {
    input = load_scene(file, settings, messages);
    atlas = triangle_atlas(input.scene, pages);
  }
  void prepare(std::uint32_t pages = 1) { prepare(gltf.save(folder.path()), pages); }

  /// Writes scene.glb where nothing else is, and reads it back.
  void write() {
    const std::string png = png_file(1, {{9, 9, 9, 255}});
    const auto bytes = std::as_bytes(std::span(png));
    const std::vector lightmaps(atlas.pages.size(), EmbeddedLightmap{{bytes.begin(), bytes.end()}, {std::byte{1}}, 2});
    glb = write_scene_glb(input, atlas, lightmaps);
    written = folder.write("out/scene.glb", {reinterpret_cast<const char*>(glb.bytes.data()), glb.bytes.size()});
    out = read_gltf(written, SceneFolder(written), messages);
  }

  Json& primitive(std::size_t node, std::size_t index = 0) {
    return out.json["meshes"][whole(out.json["nodes"][node], "mesh")]["primitives"][index];
  }
  Json& material(std::size_t node, std::size_t index = 0) {
    return out.json["materials"][whole(primitive(node, index), "material")];
  }
  std::vector<float> values(const Json& accessor) { return to_floats(read_accessor(out, accessor.get<std::size_t>())); }

  LoadedScene input;
  Atlas atlas;
  SceneGlb glb;
  std::filesystem::path written;
  Document out;
};

TEST_F(SceneGlbTest, AttachesTheLightmapAndKeepsTheRest) {
  const int node = gltf.add(floor_quad(), gltf.material({1, 0, 0}, 0, {{"name", "Red"}, {"extras", {{"a", 1}}}}));
  gltf.json["nodes"][node].merge_patch({{"name", "Floor"}, {"extensions", {{gltf.uses("EXT_x"), {{"b", 2}}}}}});
  gltf.add(floor_quad(), -1, {{"mode", 1}});
  prepare();
  write();
  ASSERT_THAT(glb.surfaces, SizeIs(1));
  EXPECT_EQ(out.json["nodes"], gltf.json["nodes"]);
  EXPECT_EQ(primitive(1)["mode"], 1);
  EXPECT_EQ(values(primitive(1)["attributes"]["POSITION"]), values(primitive(0)["attributes"]["POSITION"]));
  EXPECT_EQ(values(primitive(0)["attributes"]["TEXCOORD_1"])[1], 0.5);
  EXPECT_TRUE(primitive(0)["attributes"].contains("TEXCOORD_0"));

  const Json lightmap = material(0)["extensions"]["MOZ_lightmap"];
  EXPECT_EQ(lightmap, Json({{"index", 0}, {"texCoord", 1}, {"intensity", 2 * std::numbers::pi}}));
  const Json& hdr = out.json["textures"][0]["extensions"]["MOZ_texture_rgbe"];
  EXPECT_EQ(out.json["images"][whole(hdr, "source")]["mimeType"], "image/vnd.radiance");
  EXPECT_EQ(out.json["extensionsUsed"], Json({"EXT_x", "MOZ_texture_rgbe", "MOZ_lightmap"}));
  material(0).erase("extensions");
  EXPECT_EQ(out.json["materials"], gltf.json["materials"]);
}

TEST_F(SceneGlbTest, InstancesShareAllButTheirUvsAndMovableOnesAreUntouched) {
  const int mesh = gltf.mesh(floor_quad());
  gltf.node({{"mesh", mesh}});
  gltf.node({{"mesh", mesh}});
  gltf.node({{"mesh", mesh}, {"extras", {{"lightkiln", {{"mobility", "movable"}}}}}});
  prepare();
  write();
  EXPECT_EQ(values(primitive(0)["attributes"]["TEXCOORD_1"])[0], 0);
  EXPECT_EQ(values(primitive(1)["attributes"]["TEXCOORD_1"])[0], 0.125);
  for (const int node : {0, 1}) primitive(node)["attributes"].erase("TEXCOORD_1");
  EXPECT_EQ(primitive(0), primitive(1));
  EXPECT_EQ(primitive(2), gltf.json["meshes"][0]["primitives"][0]);
  EXPECT_EQ(material(2), gltf.json["materials"][0]);
}

TEST_F(SceneGlbTest, GpuInstancesBecomeNodes) {
  Json node{{"mesh", gltf.mesh(floor_quad())}};
  node["extensions"][gltf.uses("EXT_mesh_gpu_instancing")]["attributes"]["TRANSLATION"] =
      gltf.accessor(std::vector<vec3>{{0, 0, 0}, {5, 0, 0}});
  gltf.node(node);
  prepare();
  write();
  EXPECT_EQ(out.json["nodes"][0], Json({{"children", {1, 2}}}));
  EXPECT_EQ(out.json["nodes"][glb.surfaces.at(1).node]["translation"], Json({5, 0, 0}));
}

TEST_F(SceneGlbTest, APrimitiveOnTwoPagesBecomesTwo) {
  const int mesh = gltf.mesh(floor_quad());
  for (int i = 0; i < 3; ++i) gltf.node({{"mesh", mesh}});
  prepare(2);
  atlas.placements[2].uv_source = 1;
  atlas.placements[2].offset = {0.125, 0};
  write();
  ASSERT_THAT(glb.surfaces, SizeIs(6));
  for (const Surface& surface : glb.surfaces) {
    EXPECT_EQ(values(primitive(surface.node, surface.primitive)["indices"])[0], 3 * surface.lightmap);
    EXPECT_EQ(material(surface.node, surface.primitive)["extensions"]["MOZ_lightmap"]["index"], surface.lightmap);
  }
  EXPECT_EQ(glb.surfaces[5].uv_source, 2U);
  EXPECT_EQ(glb.surfaces[5].offset, vec2(0.125, 0));
  EXPECT_THAT(out.json["materials"], SizeIs(2));
}

TEST_F(SceneGlbTest, TexturesFollowTheirUvsOutOfSetOne) {
  Json info = gltf.texture(1, {{1, 2, 3, 4}});
  info["texCoord"] = 1;
  Json fields = gltf.attribute("TEXCOORD_0", std::vector<vec2>(6));
  fields.merge_patch(gltf.attribute("TEXCOORD_1", quad_uvs()));
  gltf.add(floor_quad(), gltf.material({}, 0, {{"occlusionTexture", info}}), fields);
  gltf.add(floor_quad(), -1, fields);
  prepare();
  write();
  EXPECT_EQ(material(0)["occlusionTexture"]["texCoord"], 2);
  EXPECT_EQ(load(written).meshes.at(0).uv_sets.at(2), quad_uvs());
  EXPECT_FALSE(primitive(1)["attributes"].contains("TEXCOORD_2"));
}

TEST_F(SceneGlbTest, VariantsAndPrimitivesWithoutAMaterialGetLightmaps) {
  Json fields{{"material", nullptr}};
  fields["extensions"]["KHR_materials_variants"]["mappings"][0]["material"] = gltf.material();
  gltf.add(floor_quad(), 0, fields);
  prepare();
  write();
  ASSERT_THAT(out.json["materials"], SizeIs(2));
  for (const Json& version : out.json["materials"]) EXPECT_FALSE(extension(version, "MOZ_lightmap").is_null());
}

TEST_F(SceneGlbTest, EveryAttributeFollowsMidpoints) {
  Json fields = gltf.attribute("NORMAL", std::vector<vec3>{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
  fields["attributes"]["COLOR_0"] = gltf.accessor(std::vector<glm::u8vec4>{{0, 0, 0, 0}, {255, 0, 0, 0}, {0, 0, 0, 0}},
                                                  {{"componentType", 5121}, {"type", "VEC4"}, {"normalized", true}});
  fields["attributes"]["JOINTS_0"] = gltf.accessor(std::vector<glm::u8vec4>{{4, 0, 0, 0}, {6, 0, 0, 0}, {0, 0, 0, 0}},
                                                   {{"componentType", 5121}, {"type", "VEC4"}});
  fields["targets"][0]["POSITION"] = gltf.accessor(std::vector<vec3>{{2, 0, 0}, {4, 0, 0}, {0, 0, 0}});
  gltf.add({{0, 0, 0}, {8, 0, 0}, {0, 8, 0}}, -1, fields);
  prepare();
  atlas.meshes[0].added = {{{0, 1}}, {{3, 1}}};
  atlas.meshes[0].source_vertex = {4, 1, 2};
  write();
  const Json& attributes = primitive(0)["attributes"];
  EXPECT_EQ(values(attributes["POSITION"])[0], 6);
  EXPECT_FLOAT_EQ(values(attributes["NORMAL"])[0], 1 / std::sqrt(10.F));
  EXPECT_EQ(values(attributes["COLOR_0"])[0], 0.75);
  EXPECT_EQ(values(attributes["JOINTS_0"])[0], 4);
  EXPECT_EQ(values(primitive(0)["targets"][0]["POSITION"])[0], 3.5);
  EXPECT_EQ(out.json["accessors"][whole(attributes, "POSITION")]["max"], Json({8, 8, 0}));
}

TEST_F(SceneGlbTest, EmbedsFilesAndForgetsMissingOnes) {
  folder.write("wood.png", png_file(1, {{1, 2, 3, 4}}));
  add_textured_floor(gltf.texture_of({{"uri", "gone.png"}}));
  add_textured_floor(gltf.texture_of({{"uri", "wood.png"}}));
  prepare();
  write();
  EXPECT_THAT(load(written).images.at(0).pixels, ElementsAre(glm::u8vec4(1, 2, 3, 4)));
  EXPECT_THAT(messages.warnings, SizeIs(1));
}

TEST_F(SceneGlbTest, RebakingReplacesTheLightmaps) {
  add_textured_floor(gltf.texture(1, {{1, 2, 3, 4}}));
  prepare(2);
  write();
  for (int round = 0; round < 2; ++round) {
    prepare(written, 1);
    write();
    EXPECT_THAT(out.json["materials"], SizeIs(1));
    EXPECT_THAT(out.json["textures"], SizeIs(2));
    EXPECT_THAT(out.json["samplers"], SizeIs(2));
    EXPECT_THAT(out.json["images"], SizeIs(3));
    EXPECT_THAT(out.json["accessors"], SizeIs(8));
    EXPECT_THAT(out.views, SizeIs(11));
    EXPECT_THAT(load(written).images.at(0).pixels, ElementsAre(glm::u8vec4(1, 2, 3, 4)));
  }
}

TEST_F(SceneGlbTest, TheSameInputGivesTheSameBytes) {
  gltf.add(box(vec3(0), vec3(1)));
  prepare(2);
  write();
  const std::vector<std::byte> first = glb.bytes;
  prepare(2);
  write();
  EXPECT_TRUE(glb.bytes == first);
}

TEST_F(SceneGlbTest, AnEmptyAtlasAddsNothing) {
  gltf.add(floor_quad());
  prepare();
  atlas = {};
  write();
  EXPECT_THAT(glb.surfaces, IsEmpty());
  EXPECT_EQ(out.json, input.document->json);
}

TEST_F(SceneGlbTest, TheBackOfAFaceIsAPrimitiveOfItsOwn) {
  // A slanted normal that describes the shape, then a grass card's that lies in the face.
  const std::array normals{glm::normalize(vec3(0.3, 1, 0)), vec3(1, 0, 0)};
  const int leaf = gltf.material({}, 0, {{"doubleSided", true}});
  for (const vec3& normal : normals) {
    Json fields = gltf.attribute("NORMAL", std::vector(6, normal));
    fields.merge_patch(gltf.attribute("TANGENT", std::vector(6, vec4(0, 0, 1, 1))));
    gltf.add(floor_quad(), leaf, fields);
  }
  gltf.add(floor_quad(), leaf);
  prepare();
  for (std::size_t i = 0; i < 2; ++i) {
    input.scene.instances[i].single_sided = true;
    input.scene.instances.emplace_back(Instance(input.scene.instances[i])).back = true;
  }
  input.scene.instances[2].back = true;
  atlas = triangle_atlas(input.scene, 1);
  write();

  const auto first = [&](const Json& accessor, std::size_t count) {
    std::vector<float> all = values(accessor);
    all.resize(count);
    return all;
  };
  for (std::size_t node = 0; node < 2; ++node) {
    EXPECT_THAT(first(primitive(node, 0)["indices"], 3), ElementsAre(0, 1, 2));
    EXPECT_THAT(first(primitive(node, 1)["indices"], 3), ElementsAre(0, 2, 1));
    for (const std::size_t side : {0, 1}) EXPECT_FALSE(flag(material(node, side), "doubleSided", false));
  }
  const auto normal_of = [&](std::size_t node) {
    return glm::make_vec3(values(primitive(node, 1)["attributes"]["NORMAL"]).data());
  };
  EXPECT_THAT(normal_of(0), IsNear(-normals[0]));
  EXPECT_THAT(normal_of(1), IsNear(normals[1]));
  EXPECT_THAT(first(primitive(0, 1)["attributes"]["TANGENT"], 4), ElementsAre(0, 0, -1, -1));
  EXPECT_THAT(first(primitive(1, 1)["attributes"]["TANGENT"], 4), ElementsAre(0, 0, 1, -1));
  // One that is only turned round stays as its author had it.
  EXPECT_THAT(first(primitive(2)["indices"], 3), ElementsAre(0, 2, 1));
  EXPECT_TRUE(flag(material(2), "doubleSided", false));
  ASSERT_THAT(glb.surfaces, SizeIs(5));
  EXPECT_EQ(std::ranges::count(glb.surfaces, true, &Surface::second_side), 2);
}

}  // namespace
}  // namespace lightkiln::test

#include <fmt/core.h>

#include "scene/fixture.hpp"
#include "scene/gltf/document.hpp"
#include "scene/import/fbx/objects.hpp"

namespace lightkiln::test {
namespace {

using Properties = std::map<std::string, std::string>;

/// Builds a text FBX file in metres. Its one mesh is the triangle (1, 0, 0), (0, 1, 0), (0, 0, 1).
class Fbx : public SceneTest {
 protected:
  Fbx() {
    settings.normal_maps = true;
    settings.sky = std::array{0.F, 0.F, 0.F};
    folder.write("color.png", png_file(1, {{200, 100, 50, 255}}));
  }

  static std::string listed(const Properties& properties) {
    std::string text = "Properties70: {\n";
    for (const auto& [name, value] : properties) {
      const char* type = std::ranges::count(value, ',') >= 2 ? "Vector3D" : "Number";
      text += fmt::format("P: \"{}\", \"{}\", \"\", \"A\",{}\n", name, type, value);
    }
    return text + "}\n";
  }

  int add(const std::string& type, const std::string& name, const std::string& subtype, const Properties& properties,
          const std::string& records = "") {
    objects += fmt::format("{0}: {1}, \"{0}::{2}\", \"{3}\" {{\n{4}\n{5}}}\n", type, ++last_id, name, subtype, records,
                           listed(properties));
    return last_id;
  }

  void connect(int source, int target, const std::string& property = "") {
    connections += property.empty() ? fmt::format("C: \"OO\",{},{}\n", source, target)
                                    : fmt::format("C: \"OP\",{},{}, \"{}\"\n", source, target, property);
  }

  int null(const Properties& properties, int parent = 0, const std::string& name = "n") {
    const int id = add("Model", name, "Null", properties);
    connect(id, parent);
    return id;
  }

  int mesh(const Properties& properties = {}, int parent = 0, const std::string& name = "n") {
    const int id = null(properties, parent, name);
    connect(geometry, id);
    return id;
  }

  int lamp(const Properties& light, const Properties& model = {}) {
    const int id = null(model);
    connect(add("NodeAttribute", "", "Light", light), id);
    return id;
  }

  int texture(const Properties& properties = {}) {
    return add("Texture", "t", "", properties, "RelativeFilename: \"color.png\"");
  }

  std::filesystem::path save() {
    return folder.write("scene.fbx", "\xEF\xBB\xBF; FBX 7.4.0\nFBXHeaderExtension: {\nFBXVersion: 7400\nCreator: \"" +
                                         creator + "\"\n}\nGlobalSettings: {\n" + listed({{"UnitScaleFactor", "100"}}) +
                                         "}\nDefinitions: {\n" + definitions + "}\nObjects: {\n" + objects +
                                         "}\nConnections: {\n" + connections + "}\n");
  }
  Scene scene() { return load(save()); }
  Json document() { return load_scene(save(), settings, messages).document->json; }

  /// Adds a mesh with a material that has a texture on each of `mapped`.
  Material material(const Properties& properties, const std::vector<std::string>& mapped = {},
                    const std::string& model = "phong") {
    const int id = add("Material", "m", "", properties, "ShadingModel: \"" + model + '"');
    connect(id, mesh());
    for (const std::string& property : mapped) connect(texture(), id, property);
    return scene().materials.back();
  }

  float last_metalness() { return document()["materials"].back()["pbrMetallicRoughness"]["metallicFactor"]; }

  /// Where the last mesh has its corner (1, 0, 0).
  dvec3 corner() {
    const Scene loaded = scene();
    return world_position(loaded, loaded.instances.size() - 1, 0);
  }

  std::string creator = "a test";
  std::string definitions;
  std::string objects;
  std::string connections;
  int last_id = 0;
  int geometry = add("Geometry", "g", "Mesh", {}, R"(Vertices: *9 { a: 1,0,0,0,1,0,0,0,1 }
PolygonVertexIndex: *3 { a: 0,1,-3 }
LayerElementUV: 0 { MappingInformationType: "ByPolygonVertex"
  ReferenceInformationType: "Direct"
  UV: *6 { a: 0,0,1,0,0,1 } }
LayerElementMaterial: 0 { MappingInformationType: "AllSame"
  ReferenceInformationType: "IndexToDirect"
  Materials: *1 { a: 0 } }
Layer: 0 { LayerElement: { Type: "LayerElementUV"
    TypedIndex: 0 }
  LayerElement: { Type: "LayerElementMaterial"
    TypedIndex: 0 } })");
};

TEST_F(Fbx, AGeometricTransformMovesOnlyItsOwnMesh) {
  const int parent = mesh(
      {{"GeometricTranslation", "10,0,0"}, {"GeometricRotation", "0,0,90"}, {"GeometricScaling", "2,2,2"}}, 0, "crate");
  mesh({{"Lcl Translation", "0,1,0"}}, parent);
  const Scene loaded = scene();
  EXPECT_EQ(loaded.instances.at(0).name, "crate");
  EXPECT_THAT(world_position(loaded, 0, 0), IsNear(dvec3(10, 2, 0)));
  EXPECT_THAT(world_position(loaded, 1, 0), IsNear(dvec3(1, 1, 0)));
}

TEST_F(Fbx, AMirroringGeometricTransformKeepsTheFront) {
  mesh({{"GeometricScaling", "-1,1,1"}});
  EXPECT_THAT(area_vector(scene().meshes.at(0)), IsNear(vec3(-0.5, 0.5, 0.5)));
}

TEST_F(Fbx, InheritTypesOrderOrDropTheParentsScale) {
  const int parent = null({{"Lcl Scaling", "2,3,1"}}, null({{"Lcl Scaling", "5,5,5"}}));
  for (const auto& [type, height] : std::map<std::string, double>{{"0", 10}, {"1", 15}, {"2", 5}}) {
    mesh({{"InheritType", type}, {"Lcl Rotation", "0,0,90"}, {"Lcl Translation", "1,0,0"}}, parent);
    EXPECT_THAT(corner(), IsNear(dvec3(10, height, 0))) << type;
  }
}

TEST_F(Fbx, NoNodeIsLeftWithShear) {
  mesh({{"InheritType", "0"}, {"Lcl Rotation", "0,0,30"}}, null({{"Lcl Scaling", "2,1,1"}}), "leaning");
  EXPECT_THAT(corner(), IsNear(dvec3(std::sqrt(3), 1, 0)));
  EXPECT_EQ(scene().instances.at(0).name, "leaning");
  const Json nodes = document()["nodes"];
  for (const Json& node : nodes) {
    dmat4 m(1);
    read_numbers(node, "matrix", std::span(&m[0][0], 16));
    EXPECT_THAT(dvec3(dot(m[0], m[1]), dot(m[1], m[2]), dot(m[2], m[0])), IsNear(dvec3(0))) << node;
  }
}

TEST_F(Fbx, PivotsAndRotationSpacesApply) {
  const std::vector<std::pair<Properties, dvec3>> cases{
      {{{"RotationPivot", "2,0,0"}, {"RotationOffset", "0,0,5"}, {"Lcl Rotation", "0,0,90"}}, {2, -1, 5}},
      {{{"ScalingPivot", "2,0,0"}, {"ScalingOffset", "0,1,0"}, {"Lcl Scaling", "3,3,3"}}, {-1, 1, 0}},
      {{{"RotationActive", "1"}, {"PostRotation", "0,0,90"}}, {0, -1, 0}},
      {{{"RotationActive", "1"}, {"PreRotation", "90,0,0"}, {"Lcl Rotation", "0,0,90"}}, {0, 0, 1}},
      {{{"RotationActive", "0"}, {"PreRotation", "0,0,90"}}, {1, 0, 0}},
      {{{"RotationActive", "1"}, {"RotationOrder", "5"}, {"Lcl Rotation", "90,0,90"}}, {0, 0, 1}},
      {{{"Lcl Rotation", "90,0,90"}}, {0, 1, 0}}};
  for (const auto& [properties, expected] : cases) {
    mesh(properties);
    EXPECT_THAT(corner(), IsNear(expected)) << listed(properties);
  }
}

TEST_F(Fbx, TemplatesGiveDefaults) {
  definitions =
      "ObjectType: \"Model\" {\nPropertyTemplate: \"FbxNode\" {\n" + listed({{"InheritType", "2"}}) + "}\n}\n";
  mesh({}, null({{"Lcl Scaling", "3,3,3"}}));
  EXPECT_THAT(corner(), IsNear(dvec3(1, 0, 0)));
}

TEST_F(Fbx, VisibilityPassesToChildrenAndShowDoesNot) {
  mesh({}, mesh({{"Visibility", "0"}}, 0, "invisible"), "inherits");
  mesh({{"Visibility Inheritance", "0"}}, mesh({{"Visibility", "0"}}), "independent");
  mesh({}, mesh({{"Show", "0"}}), "under unshown");
  lamp({}, {{"Visibility", "0"}});
  const Scene loaded = scene();
  ASSERT_THAT(loaded.instances, SizeIs(2));
  EXPECT_EQ(loaded.instances[0].name, "independent");
  EXPECT_EQ(loaded.instances[1].name, "under unshown");
  EXPECT_THAT(loaded.lights, IsEmpty());
  const Json hidden = document()["nodes"][1];
  EXPECT_EQ(hidden["name"], "invisible");
  EXPECT_EQ(hidden["extensions"]["KHR_node_visibility"]["visible"], false);
}

TEST_F(Fbx, LightsThatAreOnShineFromTheirOwnNodes) {
  mesh();
  lamp({{"Intensity", "900"}, {"CastLightOnObject", "0"}});
  const int spot =
      lamp({{"LightType", "2"}, {"Intensity", "500"}, {"OuterAngle", "120"}}, {{"Lcl Translation", "0,2,0"}});
  EXPECT_THAT(scene().lights.at(0).direction, IsNear(vec3(0, -1, 0)));
  connect(null({{"Lcl Translation", "7,2,0"}}), spot, "LookAtProperty");
  const std::vector<Light> lights = scene().lights;
  ASSERT_THAT(lights, SizeIs(1));
  EXPECT_EQ(lights[0].intensity, vec3(5));
  EXPECT_EQ(lights[0].position, dvec3(0, 2, 0));
  EXPECT_THAT(lights[0].direction, IsNear(vec3(1, 0, 0)));
  EXPECT_NEAR(lights[0].cos_outer, 0.5, 1e-5);
}

TEST_F(Fbx, PhongFactorsScaleColoursAndMapsAlike) {
  EXPECT_EQ(material({{"EmissiveColor", "1,1,1"}, {"EmissiveFactor", "0"}}, {"EmissiveColor"}).emission, vec3(0));
  const Material glow = material({{"EmissiveColor", "0,0,0"}, {"EmissiveFactor", "4"}}, {"EmissiveColor"});
  EXPECT_EQ(glow.emission, vec3(4));
  EXPECT_TRUE(glow.emission_texture);
  EXPECT_EQ(material({{"EmissiveColor", "1,0.5,0"}, {"EmissiveFactor", "4"}}).emission, vec3(4, 2, 0));
  EXPECT_EQ(material({{"DiffuseColor", "0,0,0"}, {"DiffuseFactor", "0.5"}}, {"DiffuseColor"}).base_color.x, 0.5);
  EXPECT_EQ(material({{"TransparentColor", "0.5,0.5,0.5"}, {"TransparencyFactor", "0.5"}}).base_color.a, 0.75);
  EXPECT_EQ(material({{"TransparentColor", "1,1,1"}, {"TransparencyFactor", "1"}, {"Opacity", "1"}}).base_color.a, 1);
  EXPECT_THAT(messages.warnings, IsEmpty());
}

TEST_F(Fbx, ModelsThatShareAMeshKeepTheirOwnMaterials) {
  material({{"DiffuseColor", "1,0,0"}});
  material({{"DiffuseColor", "0,1,0"}});
  const Scene loaded = scene();
  ASSERT_THAT(loaded.meshes, SizeIs(2));
  EXPECT_EQ(loaded.materials.at(loaded.meshes[0].material).base_color, vec4(1, 0, 0, 1));
  EXPECT_EQ(loaded.materials.at(loaded.meshes[1].material).base_color, vec4(0, 1, 0, 1));
}

TEST_F(Fbx, OnlyBlenderKeepsMetalnessInTheReflectionFactor) {
  material({{"ReflectionFactor", "0.5"}});
  EXPECT_EQ(last_metalness(), 0);
  creator = "Blender (stable FBX IO) - 4.1.0";
  EXPECT_EQ(last_metalness(), 0.5);
}

TEST_F(Fbx, MayasStingray) {
  Properties values{{"Maya|base_color", "0.5,0.25,0"}, {"Maya|emissive", "1,0,0"}, {"Maya|emissive_intensity", "3"},
                    {"Maya|metallic", "0.25"},         {"Maya|opacity", "0.5"},    {"Maya|uv_scale", "2,3"}};
  const Material mapped = material(values, {"Maya|TEX_color_map", "Maya|TEX_normal_map"}, "unknown");
  EXPECT_EQ(mapped.base_color, vec4(1, 1, 1, 0.5));
  EXPECT_EQ(mapped.base_color_texture.value_or(Texture()).transform * vec3(1, 1, 0), vec2(2, 3));
  EXPECT_TRUE(mapped.normal_texture);
  EXPECT_EQ(mapped.emission, vec3(3, 0, 0));
  EXPECT_EQ(last_metalness(), 0.25);
  values["Maya|use_color_map"] = "0";
  EXPECT_EQ(material(values, {"Maya|TEX_color_map"}, "unknown").base_color, vec4(0.5, 0.25, 0, 0.5));
  EXPECT_THAT(messages.warnings, IsEmpty());
}

TEST_F(Fbx, MayasStandardSurface) {
  const Material mapped =
      material({{"Maya|base", "0.5"}, {"Maya|emission", "0"}, {"Maya|emissionColor", "1,1,1"}}, {"Maya|baseColor"});
  EXPECT_EQ(mapped.base_color, vec4(0.5, 0.5, 0.5, 1));
  EXPECT_TRUE(mapped.base_color_texture);
  EXPECT_EQ(mapped.emission, vec3(0));
  const Material glass = material({{"Maya|baseColor", "0,0,0"},
                                   {"Maya|transmission", "1"},
                                   {"Maya|transmissionColor", "1,0.5,0"},
                                   {"Maya|emission", "2"}});
  EXPECT_EQ(glass.transmission * glass.base_color, vec4(1, 0.5, 0, 1));
  EXPECT_EQ(glass.emission, vec3(2));
  EXPECT_EQ(last_metalness(), 0);
}

TEST_F(Fbx, MaxsPhysicalAndPbr) {
  const Material physical = material({{"3dsMax|Parameters|base_color", "1,0.5,0,1"},
                                      {"3dsMax|Parameters|base_color_map_on", "0"},
                                      {"3dsMax|Parameters|emission", "0.5"},
                                      {"3dsMax|Parameters|emit_color", "0,1,0,1"},
                                      {"3dsMax|Parameters|emit_luminance", "100"}},
                                     {"3dsMax|Parameters|base_color_map"});
  EXPECT_EQ(physical.base_color, vec4(1, 0.5, 0, 1));
  EXPECT_EQ(physical.emission, vec3(0, 50, 0));
  const Material pbr = material({{"3dsMax|main|basecolor", "0,1,1,1"}}, {"3dsMax|main|opacity_map"});
  EXPECT_EQ(pbr.base_color, vec4(0, 1, 1, 1));
  EXPECT_EQ(pbr.alpha_mode, AlphaMode::blend);
}

TEST_F(Fbx, WhatIsNotReadIsNamed) {
  const int id = add("Material", "paint", "", {}, "ShadingModel: \"unknown\"");
  const int layers = add("LayeredTexture", "stack", "", {});
  connect(id, mesh());
  connect(layers, id, "DiffuseColor");
  connect(texture({{"WrapModeU", "1"}}), layers);
  connect(texture(), layers);
  EXPECT_EQ(scene().materials.at(0).base_color_texture.value_or(Texture()).wrap_u, Wrap::clamp);
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("\"stack\""), HasSubstr("\"paint\"")));
}

TEST(FbxRecords, BinaryFilesOfBothWidthsAreReadAndEveryTruncationIsRefused) {
  for (const std::uint32_t version : {7400, 7500}) {
    const auto bytes = [](auto value) { return std::string(reinterpret_cast<const char*>(&value), sizeof value); };
    const auto size = [&](std::uint64_t value) { return bytes(value).substr(0, version < 7500 ? 4 : 8); };
    const auto text = [&](const std::string& value) { return 'S' + bytes(std::uint32_t(value.size())) + value; };
    const std::string types_and_flags = text("") + text("") + text("");
    const std::vector<std::tuple<std::string, int, std::string>> nested{
        {"Objects", 1, 'i' + bytes(1) + bytes(0) + bytes(4) + bytes(7)},
        {"Model", 3, 'L' + bytes(std::int64_t{1} << 60) + text({"Door\0\1Model", 11}) + text("Mesh")},
        {"Properties70", 0, ""},
        {"P", 7, text("Size").append(types_and_flags) + 'D' + bytes(1.5) + 'F' + bytes(2.F) + 'I' + bytes(-3)}};
    const auto file_ending_at = [&](std::size_t end) {
      std::string file = std::string("Kaydara FBX Binary  \0\x1A\0", 23) + bytes(version);
      for (const auto& [name, count, values] : nested) {
        file.append(size(end) + size(count) + size(values.size()) + static_cast<char>(name.size()))
            .append(name + values);
      }
      return file;
    };
    const std::string file = file_ending_at(file_ending_at(0).size());

    const FbxRecord records = read_fbx_records(file);
    const FbxObject door = connect_fbx_objects(records).at(std::int64_t{1} << 60);
    EXPECT_EQ(door.name(), "Door");
    EXPECT_EQ(door.vector("Size", dvec3(0)), dvec3(1.5, 2, -3));
    for (std::size_t length = 28; length < file.size(); ++length) {
      EXPECT_THROW(read_fbx_records(std::string_view(file).substr(0, length)), Error) << length;
    }
  }
}

}  // namespace
}  // namespace lightkiln::test

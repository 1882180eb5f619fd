#include "scene/fixture.hpp"
#include "scene/gltf/document.hpp"

namespace lightkiln::test {
namespace {

using Texel = glm::u8vec4;

const std::string corners = "v 0 0 0\nv 0 0 1\nv 1 0 0\nvt 0 0\n";
const std::string face = "f 1/1 2/1 3/1\n";

std::string utf16(std::string_view latin1, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : latin1) bytes += big_endian ? std::string{0, c} : std::string{c, 0};
  return bytes;
}

class Obj : public SceneTest {
 protected:
  Obj() {
    settings.normal_maps = true;
    folder.write("color.png", png_file(1, {{200, 100, 50, 255}}));
    folder.write("grey.png", png_file(2, {{0, 0, 0, 255}, {80, 80, 80, 255}}));
  }

  Scene obj(const std::string& text) { return load(folder.write("scene.obj", text)); }

  std::filesystem::path with_material(const std::string& statements, const std::string& first_line = "") {
    folder.write("a.mtl", first_line + "newmtl m\n" + statements);
    return folder.write("scene.obj", "mtllib a.mtl\nusemtl m\n" + corners + face);
  }

  Material material(const std::string& statements) { return load(with_material(statements)).materials.at(0); }

  vec3 passed(const std::string& statements) {
    const Material glass = material(statements);
    return glass.transmission * vec3(glass.base_color);
  }

  static vec4 color_of(const Scene& scene, std::size_t instance) {
    return scene.materials.at(scene.meshes.at(scene.instances.at(instance).mesh).material).base_color;
  }
};

TEST_F(Obj, IsReadInAnyEncodingWithAnyLineEnds) {
  const auto forms = [](const std::string& text) {
    std::string mac = text;
    std::string windows;
    std::ranges::replace(mac, '\n', '\r');
    for (const char c : text) windows += c == '\n' ? "\r\n" : std::string(1, c);
    return std::vector<std::string>{"\xEF\xBB\xBF" + text, utf16(windows, false), utf16(text, true), mac,
                                    windows + '\x1A'};
  };
  for (const std::string& mtl : forms("newmtl m\n\tKd 0.5 0.25 1\n")) {
    folder.write("a.mtl", mtl);
    for (const std::string& text : forms("v 0 0 0\n v 0 0 .5 # up\nv 1,0 \\\n0 0\nmtllib a.mtl \nusemtl m\nf 1 2 3")) {
      const Scene scene = obj(text);
      EXPECT_EQ(area_vector(scene.meshes.at(0)), vec3(0, 0.25, 0));
      EXPECT_EQ(color_of(scene, 0), vec4(0.5, 0.25, 1, 1));
    }
  }
  EXPECT_THAT(messages.warnings, IsEmpty());
}

TEST_F(Obj, NamesInCodePagesFindTheirFilesAndMaterials) {
  folder.write("Küche.mtl", "newmtl \xE4\xF3\xE1\nmap_Kd \x95\x5C.png\n");  // Windows-1251 and Shift JIS
  folder.write("表.png", png_file(1, {{1, 2, 3, 255}}));
  const Scene scene =
      obj("mtllib K\xFC"
          "che.mtl\no T\xFCr links\nusemtl дуб\n" +
          corners + face);
  EXPECT_EQ(scene.instances.at(0).name, "Tür links");
  EXPECT_EQ(scene.materials.at(0).name, "дуб");
  EXPECT_THAT(scene.images.at(0).pixels, ElementsAre(Texel(1, 2, 3, 255)));
  EXPECT_THAT(messages.notes, Contains(HasSubstr("not in UTF-8")));
}

TEST_F(Obj, LibrariesMayBeSeveralAndHaveSpaces) {
  folder.write("a.mtl", "newmtl Material #1\nKd 0.25\n");
  folder.write("my things/b c.mtl", "newmtl Material #1\nKd 1\nnewmtl Material #2\nmap_Kd -clamp on old wood.png\n");
  folder.write("my things/old wood.png", png_file(1, {{1, 2, 3, 255}}));
  const Scene scene = obj(corners + face + "usemtl Material #1\n" + face + "usemtl Material #2\n" + face +
                          "usemtl lost\n" + face + "mtllib a.mtl my things/b c.mtl\n");
  EXPECT_EQ(color_of(scene, 0).x, 0.6F);
  EXPECT_EQ(color_of(scene, 1).x, 0.25F);
  EXPECT_THAT(scene.images, SizeIs(1));
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("\"lost\"")));
}

TEST_F(Obj, AnObjectThatComesBackKeepsItsFaces) {
  const Scene scene = obj(corners + "o crate\n" + face + "g b\n" + face + "o crate\n" + face);
  ASSERT_THAT(scene.instances, SizeIs(3));
  EXPECT_EQ(scene.instances[1].name, "b");
  EXPECT_EQ(scene.instances[2].name, "crate");
}

TEST_F(Obj, VertexColoursStandAlone) {
  for (const char* red : {"1 0 0", "255 0 0", "1 0 0 1"}) {
    const Scene scene = obj(std::string("v 0 0 0 ") + red + "\nv 0 0 1\nv 1 0 0 0 0 0\nf 1 2 3\n");
    EXPECT_EQ(color_of(scene, 0), vec4(1));
    EXPECT_THAT(scene.meshes.at(0).colors, ElementsAre(IsNear(vec4(1, 0, 0, 1)), IsNear(vec4(1)), vec4(0, 0, 0, 1)));
  }
}

TEST_F(Obj, ColoursTakeOneValueOrXyz) {
  const Material grey = material("Kd 0.5\nKe 3 # bright\n");
  EXPECT_EQ(grey.base_color, vec4(0.5, 0.5, 0.5, 1));
  EXPECT_EQ(grey.emission, vec3(3));
  EXPECT_EQ(material("kd 0,5 0,25 0\n").base_color, vec4(0.5, 0.25, 0, 1));
  EXPECT_THAT(material("Ke xyz 0.95046 1 1.08906\n").emission, IsNear(vec3(1)));
}

TEST_F(Obj, DissolveOutranksTr) {
  EXPECT_EQ(material("d 1\nTr 1\n").alpha_mode, AlphaMode::opaque);
  EXPECT_EQ(material("Tr 0.5\nd 0.25\n").base_color.a, 0.25);
  const Material faint = material("Tr 0.25\n");
  EXPECT_EQ(faint.base_color.a, 0.75);
  EXPECT_EQ(faint.alpha_mode, AlphaMode::blend);
  EXPECT_THAT(messages.warnings, IsEmpty());
  EXPECT_EQ(material("Tr 1\n").alpha_mode, AlphaMode::opaque);
  EXPECT_THAT(messages.notes, Contains(HasSubstr("Tr 1")));
}

TEST_F(Obj, GlassPassesItsFilter) {
  EXPECT_THAT(passed("Kd 0\nillum 7\nTf 0.9\n"), IsNear(vec3(0.9)));
  EXPECT_THAT(passed("Kd 0.8\nillum 4\nTf 0.5 0.25 0\n"), IsNear(vec3(0.5, 0.25, 0)));
  EXPECT_THAT(passed("Kd 0\nillum 4\nTf 1\nNi 1.5\n"), IsNear(vec3(1)));
  // As Maya and 3ds Max write an opaque material.
  EXPECT_EQ(passed("illum 4\nKd 0.5\nTf 1 1 1\nNi 1\n"), vec3(0));
  EXPECT_EQ(passed("illum 2\nKd 0\nTf 1 1 1\nNi 1.5\n"), vec3(0));
  EXPECT_EQ(load(with_material("illum 2\nTf 1 1 1\n", "# Blender 4.1.0 MTL File\n")).materials.at(0).transmission, 1);
  EXPECT_THAT(messages.warnings, IsEmpty());
  EXPECT_EQ(passed("illum 2\nTf 0.5\n"), vec3(0));
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("Tf")));
}

TEST_F(Obj, MapOptionsPlaceAndScaleATexture) {
  const Material tiled = material("map_Kd -blendu off -s 4 2 1 -o 0.5 0.25 -mm 0 0.5 -clamp on color.png\n");
  const Texture texture = tiled.base_color_texture.value_or(Texture());
  // OBJ's (1, 1) goes to (4.5, 2.25), and glTF's V is 1 minus that.
  EXPECT_EQ(texture.transform * vec3(1, 0, 1), vec2(4.5, -1.25));
  EXPECT_EQ(texture.wrap_v, Wrap::clamp);
  EXPECT_EQ(tiled.base_color, vec4(0.5, 0.5, 0.5, 1));
  EXPECT_THAT(messages.warnings, IsEmpty());
}

TEST_F(Obj, BumpMapsCountUnlessTheyHoldHeights) {
  for (const std::string keyword : {"bump", "map_Bump", "norm"}) {
    const Material bumpy = material(keyword + " -bm 0.5 color.png\n");
    EXPECT_TRUE(bumpy.normal_texture) << keyword;
    EXPECT_EQ(bumpy.normal_scale, 0.5) << keyword;
  }
  EXPECT_FALSE(material("bump grey.png\n").normal_texture);
  EXPECT_THAT(messages.warnings, ElementsAre(AllOf(HasSubstr("heights"), HasSubstr("grey.png"))));
}

TEST_F(Obj, AnOpacityMapJoinsTheColourMap) {
  const Scene scene = load(with_material("map_Kd color.png\nmap_d grey.png\n"));
  EXPECT_EQ(scene.materials.at(0).alpha_mode, AlphaMode::blend);
  EXPECT_THAT(scene.images.at(0).pixels, ElementsAre(Texel(200, 100, 50, 0), Texel(200, 100, 50, 80)));
  EXPECT_THAT(load(with_material("map_d -imfchan g color.png\n")).images.at(0).pixels,
              ElementsAre(Texel(255, 255, 255, 100)));
  EXPECT_THAT(messages.warnings, IsEmpty());
  EXPECT_EQ(material("map_Kd color.png\nmap_d -s 2 2 grey.png\n").alpha_mode, AlphaMode::opaque);
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("grey.png")));
}

TEST_F(Obj, AChannelOfSeveralLettersIsNotTakenForItsFirst) {
  material("map_d -imfchan gb color.png\n");
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("-imfchan gb")));
}

TEST_F(Obj, MetalnessIsAlwaysStated) {
  const auto metallic = [&](const std::string& statements) {
    const Json root = load_scene(with_material(statements), settings, messages).document->json;
    return root["materials"].back()["pbrMetallicRoughness"]["metallicFactor"].get<float>();
  };
  EXPECT_EQ(metallic("Kd 1\n"), 0);
  EXPECT_EQ(metallic("Pm 0.25\n"), 0.25);
  EXPECT_EQ(metallic("map_Pm grey.png\n"), 1);
  EXPECT_EQ(metallic("map_Pm lost.png\n"), 0);
}

TEST_F(Obj, WhatIsNotReadIsNamed) {
  material("Ka 1\nNs 10\nKd spectral a.rfl\ndisp grey.png\nmap_Kd -t 1 color.png\n");
  obj(corners + face + "curv 0 1 1 2\n");
  EXPECT_THAT(messages.warnings, ElementsAre(HasSubstr("Kd spectral, disp, map_Kd -t"), HasSubstr("curv")));
}

TEST_F(Obj, ABadValueIsRefusedByItsLine) {
  EXPECT_THAT(refusal(with_material("Kd 1 O.5 1\n")), HasSubstr(R"("a.mtl", line 2: "Kd 1 O.5 1")"));
  EXPECT_THAT(refusal(with_material("map_Kd -s color.png\n")), HasSubstr("line 2"));
  EXPECT_THAT(refusal(folder.write("bad.obj", "v 1 2 3\r\nv 1 2\r\n")), HasSubstr(R"(bad.obj: line 2: "v 1 2")"));
  EXPECT_THAT(refusal(folder.write("bad.obj", corners + "f 1 2 x\n")), HasSubstr("line 5"));
}

}  // namespace
}  // namespace lightkiln::test

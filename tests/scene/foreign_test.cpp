#include "scene/fixture.hpp"

namespace lightkiln::test {
namespace {

using Foreign = SceneTest;

constexpr std::string_view obj_quad = R"(mtllib Room.mtl
o Floor
v 0 0 0
v 0 0 2
v 2 0 2
v 2 0 0
vt 0 0.25
usemtl wood
f 1/1 2/1 3/1 4/1
o Lamp
usemtl glow
f 1 2 3
l 1 3
)";

TEST_F(Foreign, ObjWithMaterialsAndTextures) {
  folder.write("room.mtl",
               "newmtl wood\nKd 0.8 0.8 0.8\nmap_Kd maps\\Wood.png\nnewmtl glow\nKd 0.5 0.25 0\nKe 8 4 2\n");
  folder.write("maps/wood.png", png_file(1, {{1, 2, 3, 255}}));
  const Scene scene = load(folder.write("a room.OBJ", obj_quad));
  ASSERT_THAT(scene.instances, SizeIs(2));
  EXPECT_EQ(scene.instances[0].name, "Floor");
  EXPECT_EQ(area_vector(scene.meshes[0]), vec3(0, 4, 0));
  EXPECT_EQ(scene.meshes[0].uv_sets.at(0).at(0), vec2(0, 0.75));
  EXPECT_EQ(scene.materials.at(0).base_color, vec4(1));
  EXPECT_THAT(scene.images.at(0).pixels, ElementsAre(glm::u8vec4(1, 2, 3, 255)));
  EXPECT_EQ(scene.materials.at(1).base_color, vec4(0.5, 0.25, 0, 1));
  EXPECT_EQ(scene.materials.at(1).emission, vec3(8, 4, 2));
  EXPECT_THAT(messages.warnings, IsEmpty());
}

TEST_F(Foreign, ObjWarnsOfAMissingLibrary) {
  EXPECT_THAT(load(folder.write("room.obj", obj_quad)).instances, SizeIs(2));
  EXPECT_THAT(messages.warnings, Contains(HasSubstr("Room.mtl")));
}

TEST_F(Foreign, PlyColoursBecomeLinear) {
  const Scene scene = load(folder.write("scan.ply", R"(ply
format ascii 1.0
element vertex 3
property float x
property float y
property float z
property uchar red
property uchar green
property uchar blue
element face 1
property list uchar int vertex_indices
end_header
0 0 0 255 188 0
1 0 0 255 188 0
0 1 0 255 188 0
3 0 1 2
)"));
  EXPECT_THAT(scene.meshes.at(0).colors.at(0) * scene.materials.at(0).base_color, IsNear(vec4(1, 0.50289, 0, 1)));
}

TEST_F(Foreign, ColladaHonoursUnitUpAxisAndSpotAngle) {
  const Scene scene = load(folder.write("cm.dae", R"(<?xml version="1.0"?>
<COLLADA version="1.4.1"><asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
<library_lights><light id="l"><technique_common><spot><color>5 5 5</color><falloff_angle>60</falloff_angle></spot>
</technique_common></light></library_lights>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="a" count="9">100 200 300 0 0 0 100 0 0</float_array><technique_common>
<accessor source="#a" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/>
<param name="Z" type="float"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1 2</p></triangles>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node name="n"><instance_geometry url="#g"/></node>
<node name="lamp"><translate>0 0 400</translate><instance_light url="#l"/></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>)"));
  EXPECT_THAT(world_position(scene, 0, 0), IsNear(dvec3(1, 3, -2)));
  EXPECT_THAT(scene.lights.at(0).position, IsNear(dvec3(0, 4, 0)));
  EXPECT_THAT(scene.lights.at(0).direction, IsNear(vec3(0, -1, 0)));
  EXPECT_NEAR(scene.lights.at(0).cos_outer, std::sqrt(0.75), 1e-5);
}

TEST_F(Foreign, FbxHonoursUnitAndAxes) {
  const Scene scene = load(folder.write("inches.fbx", R"(; FBX 7.4.0 project file
FBXHeaderExtension: {
  FBXVersion: 7400
}
GlobalSettings: {
  Properties70: {
    P: "UpAxis", "int", "Integer", "",2
    P: "UpAxisSign", "int", "Integer", "",1
    P: "FrontAxis", "int", "Integer", "",1
    P: "FrontAxisSign", "int", "Integer", "",-1
    P: "CoordAxis", "int", "Integer", "",0
    P: "CoordAxisSign", "int", "Integer", "",1
    P: "UnitScaleFactor", "double", "Number", "",2.54
  }
}
Objects: {
  Geometry: 1, "Geometry::g", "Mesh" {
    Vertices: *9 {
      a: 100,200,300,0,0,0,100,0,0
    }
    PolygonVertexIndex: *3 {
      a: 0,1,-3
    }
  }
  Model: 2, "Model::n", "Mesh" {
    Version: 232
  }
}
Connections: {
  C: "OO",2,0
  C: "OO",1,2
}
)"));
  EXPECT_THAT(world_position(scene, 0, 0), IsNear(2.54 * dvec3(1, 3, -2)));
}

}  // namespace
}  // namespace lightkiln::test

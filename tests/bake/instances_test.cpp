// Meshes that repeat are stored once, and give the light and the pictures that flattened ones do.
#include <glm/gtc/matrix_transform.hpp>

#include "core/limits.hpp"
#include "lightkiln/error.hpp"
#include "render/culling.hpp"
#include "render/fragments.hpp"
#include "support/lit_view.hpp"
#include "transport/cast.hpp"
#include "volume/geometry_field.hpp"

namespace lightkiln::test {
namespace {

/// Copies of a sphere that are enough to be instanced.
constexpr int copies = 256;

/// Takes the last `parts` instances as one object without a lightmap, and puts a copy at each place instead.
void repeat(Scene& scene, const std::function<dmat4(int)>& place, std::size_t parts = 1) {
  const std::vector<Instance> object(scene.instances.end() - static_cast<std::ptrdiff_t>(parts), scene.instances.end());
  scene.instances.resize(scene.instances.size() - parts);
  for (int i = 0; i < copies; ++i) {
    for (Instance part : object) {
      part.to_world = place(i);
      part.receive_lightmap = false;
      scene.instances.push_back(part);
    }
  }
}

dvec3 grid_place(int i) { return {3 * (i % 16) - 24, 2, 3 * (i / 16) - 24}; }

/// Turned and stretched; every other one is mirrored, and every third sheared.
dmat4 awkward_place(int i) {
  const dmat4 turn = rotate(dmat4(1), 0.7 * i, dvec3(1, i % 5, 2));
  const dmat4 stretch = scale(dmat4(1), dvec3(i % 2 == 0 ? 1 : -1, 0.3 + 0.1 * (i % 7), 0.8));
  return translate(dmat4(1), grid_place(i)) * turn * stretch * (i % 3 == 0 ? turn : dmat4(1));
}

/// The same scene with a mesh for each instance, so that nothing repeats.
Scene without_repeats(Scene scene) {
  const std::vector<Mesh> meshes = std::exchange(scene.meshes, {});
  for (Instance& instance : scene.instances) {
    scene.meshes.push_back(meshes[instance.mesh]);
    instance.mesh = static_cast<std::uint32_t>(scene.meshes.size() - 1);
  }
  return scene;
}

/// Smooth balls with a pane through each, over the ground.
Scene balls() {
  Scene scene;
  add(scene, ground(30));
  Mesh& ball = add(scene, sphere(1));
  ball.normals = ball.positions;
  add(scene, ground(1.2F), {.transmission = 0.5F, .double_sided = true});
  repeat(scene, awkward_place, 2);
  return scene;
}

TEST(Repeats, AreStoredOnceWithAllTheirParts) {
  const Scene scene = balls();
  const World world = build_world(scene, {});
  EXPECT_EQ(world.prototypes.size(), 1);
  EXPECT_EQ(world.instances.size(), copies);
  EXPECT_EQ(world.triangles.size(), 2 + sphere(1).size() / 3 + 2);
}

TEST(Repeats, StayFlattenedIfFewOrGlowingOrSquashedFlat) {
  Scene few = balls();
  few.instances.resize(21);
  EXPECT_TRUE(build_world(few, {}).instances.empty());
  Scene glowing = balls();
  glowing.materials[1].emission = vec3(1);
  EXPECT_TRUE(build_world(glowing, {}).instances.empty());
  Scene squashed = balls();
  squashed.instances[1].to_world = squashed.instances[2].to_world = scale(dmat4(1), dvec3(1, 0, 1));
  EXPECT_EQ(build_world(squashed, {}).instances.size(), copies - 1);
}

TEST(Repeats, AreRefusedIfTooManyMustBeFlattened) {
  Scene scene;
  Mesh& mesh = add(scene, ground());
  mesh.triangles.resize(scene_limits::triangles / copies + 1, mesh.triangles[0]);
  repeat(scene, awkward_place);
  EXPECT_EQ(build_world(scene, {}).instances.size(), copies);
  scene.materials[0].emission = vec3(1);
  EXPECT_THROW(build_world(scene, {}), Error);
}

TEST(Repeats, ComeAsNearToEachBrickAsFlattenedTriangles) {
  const Scene scene = balls();
  const Scene flat_scene = without_repeats(scene);
  const World world = build_world(scene, {});
  const World flat_world = build_world(flat_scene, {});
  // Bricks are searched from in the coarse grid, and marked from the triangles in the fine one.
  for (const double cell : {0.5, 0.11}) {
    const VolumeGrid grid{dvec3(-5.03, -1.01, -5.02), cell, dvec3(10, 6, 10) / cell};
    const GeometryField field(grid, world);
    const GeometryField wanted(grid, flat_world);
    for (std::size_t i = 0; i < volume_of(grid.bricks()); ++i) {
      const ivec3 brick = unflatten(i, grid.bricks());
      ASSERT_NEAR(std::min(field.nearest(brick, brick + 1), 99.F), std::min(wanted.nearest(brick, brick + 1), 99.F),
                  1e-3);
    }
  }
}

class Instances : public Baking {
 protected:
  Observer quiet;
};
INSTANTIATE_TEST_SUITE_P(, Instances, all_targets, target_name);

TEST_P(Instances, NoRayThatLeavesAConvexOneMeetsItAgain) {
  for (const auto& [size, away] : {std::pair{1.0, 0.0}, {1e-3, 0.0}, {1.0, 3e3}}) {
    Scene scene;
    // Its vertices are far from its own origin, and its copies on both sides of the world's.
    const vec3 middle(100, 0, 0);
    add(scene, sphere(1, middle));
    repeat(scene, [&, size = size, away = away](int i) {
      const dmat4 moved =
          translate(scale(dmat4(1), dvec3(size)), dvec3(1, 0.3, -0.7) * (i < copies / 2 ? away : -away));
      return translate(moved * awkward_place(i), -dvec3(middle));
    });
    const DeviceScene device_scene(kept_device(), build_world(scene, {}), quiet);
    const World& world = device_scene.world();
    ASSERT_EQ(world.instances.size(), copies);
    std::vector<std::uint8_t> met_itself(20000);
    cast_for_each(
        device_scene, met_itself.size(), 1,
        [&](std::size_t i, shader::Ray* ray) {
          vec2 place = shader::uniform_triangle(shader::to_unit2(shader::hash(i, 0)));
          if (i % 3 == 0) place.x = 0;
          const auto triangle = static_cast<std::uint32_t>(shader::hash(i, 1) % world.triangles.size());
          const shader::Face face = world.face({0, triangle, place, static_cast<std::uint32_t>(i % copies)});
          const vec3 area = cross(face.b - face.a, face.c - face.a);
          const vec3 normal = normalize(area);
          const vec3 local = shader::cosine_direction(shader::to_unit2(shader::hash(i, 2)));
          *ray = {shader::point_off_face(face, normal, length(area)), shader::unlimited,
                  shader::from_frame(local, shader::any_tangent(normal), normal), 0};
          return 1;
        },
        [&](std::size_t i, std::span<const shader::Hit> hits) {
          met_itself[i] = hits[0].instance == i % copies ? 1 : 0;
        });
    EXPECT_EQ(std::ranges::count(met_itself, 1), 0) << size << " m, " << away << " m away";
  }
}

// A path that is lost to a wrong side, a missed twin or acne leaves the ground darker than the furnace.
TEST_P(Instances, WhiteOnesVanishInAFurnace) {
  Scene scene;
  scene.sky.color = vec3(1);
  add(scene, ground(3), black(1));
  add(scene, sphere(0.7F) + ground(1.3F), matte(vec3(1)));
  add(scene, flipped(ground(1.3F)), matte(vec3(1)));
  repeat(
      scene,
      [](int i) {
        return translate(dmat4(1), dvec3(i < copies / 2 ? 0 : 2e3, 0, 0)) * awkward_place(i % (copies / 2) + 64);
      },
      2);
  ASSERT_EQ(build_world(scene, {}).instances.size(), copies);
  const LitView view = bake_scene(scene, quick_settings(128, 16, 2));
  for (const dvec3& point : {dvec3(0), dvec3(1.5, 0, 1.5), dvec3(-2, 0, 1)}) EXPECT_TRUE(near(view.at(point), 1));
}

TEST_P(Instances, CastTheShadowsOfTheirMasksAndFlags) {
  Scene scene;
  add(scene, ground(5));
  add_sun(scene);
  // A leaf of 2 x 2 m whose half at -X is cut away, and a small ball that makes it worth instancing.
  Material leaf = two_sided(black());
  leaf.alpha_mode = AlphaMode::mask;
  leaf.base_color_texture = add_texture(scene, 2, {{0, 0, 0, 0}, {0, 0, 0, 255}});
  add(scene, overhead(1, vec3(0)), leaf);
  add(scene, sphere(0.01F, {0, 1, 1}));
  repeat(
      scene, [](int i) { return scale(translate(dmat4(1), grid_place(i)), dvec3(i % 2 == 0 ? 1 : -1, 1, 1)); }, 2);
  for (Instance& instance : scene.instances) instance.cast_shadows = instance.to_world[3].z <= 0;
  ASSERT_EQ(build_world(scene, {}).prototypes.size(), 2);

  const LitView view = bake_scene(scene, quick_settings(16, 0));
  EXPECT_TRUE(near(view.at({-0.5, 0, 0}), 1));
  EXPECT_TRUE(near(view.at({0.5, 0, 0}), 0));
  EXPECT_TRUE(near(view.at({2.5, 0, 0}), 0)) << "mirrored";
  EXPECT_TRUE(near(view.at({3.5, 0, 0}), 1)) << "mirrored";
  EXPECT_TRUE(near(view.at({0.5, 0, 3}), 1)) << "casts no shadow";
}

class DrawnInstances : public Instances {};
INSTANTIATE_TEST_SUITE_P(, DrawnInstances, testing::Values(Target::cpu), target_name);

TEST_P(DrawnInstances, GiveTheFragmentsOfFlattenedOnes) {
  const dvec3 eye(0.1, 9, 0.2);
  std::vector<ViewRay> rays;
  for (std::uint32_t i = 0; i < 500; ++i)
    rays.push_back(
        {eye, normalize(vec3(shader::to_unit2(shader::hash(i)) - 0.5F, -0.3F) * glm::mat3(1, 0, 0, 0, 0, 1, 0, 1, 0))});
  const auto draw = [&](Scene scene) {
    add(scene, overhead(9, {0, 8, 0}));  // Culled, which moves the triangles after it.
    const std::unique_ptr<Device> device = open();
    return peel(DeviceScene(*device, cull_back_faces(build_world(scene, {}), eye), quiet), rays).fragments;
  };
  const std::vector<Fragment> found = draw(balls());
  const std::vector<Fragment> wanted = draw(without_repeats(balls()));
  ASSERT_EQ(found.size(), wanted.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    ASSERT_EQ(found[i].instance, wanted[i].instance);
    EXPECT_NEAR(dot(vec3(found[i].vertices), found[i].shares), dot(vec3(wanted[i].vertices), wanted[i].shares), 0.01);
    EXPECT_LT(distance(found[i].site.origin, wanted[i].site.origin), 1e-3);
    EXPECT_LT(distance(found[i].site.normal, wanted[i].site.normal), 1e-3);
    EXPECT_LT(distance(found[i].site.face_normal, wanted[i].site.face_normal), 1e-3);
  }
}

}  // namespace
}  // namespace lightkiln::test

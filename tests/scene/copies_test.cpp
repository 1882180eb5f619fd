#include <glm/gtc/matrix_transform.hpp>

#include "scene/fixture.hpp"
#include "scene/measure.hpp"

namespace lightkiln::test {
namespace {

/// Copies of a tree, each turned and moved in its own way, and scaled by `scale`.
Scene forest(const dvec3& scale) {
  Scene scene;
  Mesh& tree = add(scene, sphere(2, {0, 4, 0}) + box({-0.2F, 0, -0.2F}, {0.2F, 3, 0.2F}));
  tree.positions.emplace_back(100, 100, 100);  // No triangle uses it.
  scene.instances.resize(40, scene.instances[0]);
  for (int i = 0; Instance & copy : scene.instances) {
    const dmat4 place = glm::translate(dmat4(1.0), dvec3(7 * ++i, 0, -3));
    copy.to_world = glm::scale(glm::rotate(place, 0.37 * i, normalize(dvec3(1, i, 2))), scale);
  }
  return scene;
}

void expect_as_walked(const Scene& scene, double area_tolerance) {
  const std::vector<Measure> measures = measure_instances(scene, [](const Instance&) { return true; });
  for (std::size_t i = 0; i < measures.size(); ++i) {
    const Measure walked = measure(scene.meshes[0], scene.instances[i].to_world);
    EXPECT_LT(distance(measures[i].bounds.low, walked.bounds.low), 1e-9);
    EXPECT_LT(distance(measures[i].bounds.high, walked.bounds.high), 1e-9);
    EXPECT_NEAR(measures[i].area, walked.area, area_tolerance * walked.area);
    EXPECT_EQ(measures[i].triangles, walked.triangles);
  }
}

TEST(Measure, CopiesThatKeepTheirShapeAreExact) {
  expect_as_walked(forest(dvec3(1.7)), 1e-12);
  expect_as_walked(forest({-3, 3, 3}), 1e-12);
}

TEST(Measure, StretchedCopiesHaveExactBoundsAndNearlyTheirArea) {
  for (const dvec3& scale : {dvec3(1, 1.5, 0.8), dvec3(1, 30, 1), dvec3(1, 0, 1)})
    expect_as_walked(forest(scale), 0.01);
  expect_as_walked(forest({0, 1, 0}), 0);
}

class Copies : public SceneTest {
 protected:
  static constexpr std::size_t triangles = 20'000;
  static constexpr std::size_t count = 10'000;

  /// Walking every triangle of every copy would take seconds.
  void expect_one_mesh_measured_quickly() {
    const Scene scene = load();
    EXPECT_THAT(scene.meshes, SizeIs(1));
    EXPECT_THAT(scene.instances, SizeIs(count));
    const std::clock_t start = std::clock();
    EXPECT_EQ(measure_static(scene).triangles, count * triangles);
    const std::clock_t middle = std::clock();
    for (std::size_t i = 0; i < count / 10; ++i) EXPECT_GT(measure(scene.meshes[0], dmat4(1.0)).area, 0);
    EXPECT_LT(middle - start, std::clock() - middle);
  }

  static Json tree_node(GltfBuilder& gltf) {
    Triangles corners;
    for (int i = 0; corners.size() < 3 * triangles; ++i)
      corners = std::move(corners) + sphere(1, vec3(i % 3, i, i % 5));
    corners.resize(3 * triangles);
    return {{"mesh", gltf.mesh(corners)}, {"extras", {{"lightkiln", {{"receive_lightmap", false}}}}}};
  }

  Json tree = tree_node(gltf);
};

TEST_F(Copies, NodesWithoutALightmapCountOnce) {
  for (std::size_t i = 0; i < count; ++i) gltf.node(tree);
  expect_one_mesh_measured_quickly();
}

TEST_F(Copies, GpuInstancesWithoutALightmapCountOnce) {
  tree["extensions"][gltf.uses("EXT_mesh_gpu_instancing")]["attributes"]["TRANSLATION"] =
      gltf.accessor(std::vector<vec3>(count, vec3(1, 2, 3)));
  gltf.node(tree);
  expect_one_mesh_measured_quickly();
}

TEST_F(Copies, EvenThoseHaveALimit) {
  tree["mesh"] = gltf.mesh(Triangles(3'000'000));
  for (int i = 0; i < 4001; ++i) gltf.node(tree);
  EXPECT_THAT(refusal(), AllOf(HasSubstr("triangles is past the limit"), HasSubstr("thin out")));
}

}  // namespace
}  // namespace lightkiln::test

#include "inspect/surfaces.hpp"

#include "inspect/fixture.hpp"

namespace lightkiln::test {
namespace {

TEST(Surfaces, AForestLeavesPointsToTheHouseInIt) {
  Scene scene;
  add(scene, room());
  add(scene, sphere(1, {0, 3, 0}));
  scene.instances[1].receive_lightmap = false;
  scene.instances.resize(5000, scene.instances[1]);
  for (std::size_t i = 1; i < scene.instances.size(); ++i)
    scene.instances[i].to_world[3].x = 5 + static_cast<double>(i);

  const Surfaces surfaces(scene, 0);
  EXPECT_EQ(surfaces.instances().size(), scene.instances.size());
  EXPECT_EQ(surfaces.distinct_triangles(), scene.meshes[0].triangles.size() + scene.meshes[1].triangles.size());
  int on_house = 0;
  for (std::uint32_t k = 0; k < 1000; ++k) on_house += surfaces.sample(k).instance == 0 ? 1 : 0;
  EXPECT_GT(on_house, 50);
}

}  // namespace
}  // namespace lightkiln::test

#include "transport/integrator.hpp"

#include "support/devices.hpp"
#include "support/scenes.hpp"

namespace lightkiln::test {
namespace {

/// Just above the ground, and facing up.
std::vector<shader::Point> grid_of_points(int side, float spacing, int rows) {
  std::vector<shader::Point> points;
  const std::uint32_t normal = shader::pack_normal(up);
  for (int i = 0; i < side * rows; ++i)
    points.push_back({vec3(ivec3(i % side, 1, i / side)) * spacing, normal, vec3(0), normal});
  return points;
}

class Rows : public OnDevice {
 protected:
  /// Of each light group in turn.
  static std::vector<vec4> trace(Device& device, const Scene& scene, std::uint32_t seed) {
    Observer observer;
    DeviceScene device_scene(device, build_world(scene, {}, 0), observer);
    device_scene.light_with({"a", "b"});
    std::vector<shader::Point> points = grid_of_points(32, 0.02F, 32);
    for (shader::Point& point : points) point.origin -= vec3(device_scene.world().origin);
    Integrator integrator(device_scene, point_receivers(device, points, [](std::uint32_t) { return 0.02F; }));
    std::vector<vec4> light;
    for (const Layer& layer : integrator.trace({.samples = 40, .bounces = 1, .seed = seed}).layers)
      std::ranges::copy(device.download(layer.terms[0]).wait(), std::back_inserter(light));
    return light;
  }
};
INSTANTIATE_TEST_SUITE_P(, Rows, testing::Values(Target::vulkan, Target::swiftshader, Target::ray_query), target_name);

TEST_P(Rows, OnTheCpuDrawTheSamplesThatThePassesDo) {
  Scene scene;
  add(scene, box({-1, 0, -1}, {2, 2, 2}, true), matte({0.8F, 0.7F, 0.6F}));
  for (std::uint32_t i = 0; i < 37; ++i) {
    const vec2 place = 2.6F * shader::sobol2(i, 3) - 0.8F;
    add_lamp(scene, {place.x, 1.5F, place.y}, 1).group = i % 3 == 0 ? "a" : "b";
  }
  const std::vector<vec4> on_cpu = trace(*open_device({.backend = Backend::cpu}), scene, 0);
  const auto difference = [&](std::uint32_t seed) {
    float sum = 0;
    for (std::size_t i = 0; const vec4& light : trace(kept_device(), scene, seed))
      sum += std::abs(light.x - on_cpu.at(i++).x);
    return sum;
  };
  EXPECT_LT(difference(0), 0.1 * difference(1));
}

TEST(Compactness, IsOneForAFlatSquareAndFallsForStripsAndCurves) {
  const auto device = open_device({.backend = Backend::cpu});
  const auto of = [&](const std::vector<shader::Point>& points) {
    const ReceiverGroups all = group_receivers(point_receivers(*device, points, [](std::uint32_t) { return 0.5F; }));
    return describe_for_passes(all.groups, 0).compactness;
  };
  std::vector<shader::Point> square = grid_of_points(8, 0.5F, 8);
  EXPECT_NEAR(of(square), 1, 0.02);
  // The mean distance from the middle is 3.06 in the square, and 16 along a row of 64.
  EXPECT_NEAR(of(grid_of_points(64, 0.5F, 1)), 3.06 / 16, 0.01);
  // In a group that is not full, they are 1.5 in a square of 16 and 4 along a row.
  EXPECT_NEAR(of(grid_of_points(4, 0.5F, 4)), 1, 0.02);
  EXPECT_NEAR(of(grid_of_points(16, 0.5F, 1)), 1.5 / 4, 0.01);
  const float turn = glm::radians(17.F);
  for (std::size_t i = 0; i < square.size(); ++i)
    square[i].normal = shader::pack_normal({std::sin(i % 2 == 0 ? turn : -turn), std::cos(turn), 0});
  EXPECT_NEAR(of(square), 0.5, 0.02);
}

}  // namespace
}  // namespace lightkiln::test

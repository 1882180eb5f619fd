#include "volume/probe_tree.hpp"

#include <random>

#include "output/volume_files.hpp"
#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

/// The light for a normal of +Y, by Godot's steps and with its constants.
vec3 upward_light(const ProbeTree& tree, const vec3& point) {
  std::int32_t at = 0;
  while (at >= 0) {
    const ProbeTree::Node& node = tree.nodes.at(at);
    const std::int32_t next = node.children[dot(vec3(node.plane), point) > node.plane.w ? 0 : 1];
    EXPECT_TRUE(next < 0 || next > at);
    at = next;
  }
  const std::size_t first = 4 * static_cast<std::size_t>(-at - 1);
  glm::mat4 corners;
  for (int k = 0; k < 4; ++k) corners[k] = vec4(tree.corners.at(first + k) - point, 1);
  const vec4 shares = clamp(inverse(corners)[3], 0.F, 1.F);
  vec3 light(0);
  for (int k = 0; k < 4; ++k) {
    const auto& sh = tree.lights[first + k];
    light += shares[k] * vec3(0.886227F * sh[0] + 1.023327F * sh[1] - 0.247708F * sh[6] - 0.429043F * sh[8]);
  }
  return light;
}

using ProbeTrees = FolderBake;

TEST_F(ProbeTrees, HoldTheSkyOutsideAHutAndKeepItOutOfTheInside) {
  gltf.add(ground(500));
  gltf.add(box({-1.13F, -0.1F, -1.07F}, {1.21F, 2.1F, 1.17F}));
  gltf.add(box({-1.03F, 0.02F, -0.97F}, {1.11F, 2, 1.07F}, true), gltf.material(vec3(0), 0.05F));
  settings.lightmaps = false;
  settings.sky = std::array{1.F, 2.F, 4.F};
  settings.probes.bounds = {{-4, 0, -4, 4, 4, 4}};
  bake_folder();
  const ProbeTree tree = build_probe_tree(read_volume(StoredBake(out), {}));
  EXPECT_EQ(tree.corners.size(), 4 * (tree.nodes.size() + 1));

  std::mt19937 random(1);
  std::uniform_real_distribution<float> unit(-1, 1);
  for (int i = 0; i < 300; ++i) {
    const vec3 offset{unit(random), unit(random), unit(random)};
    EXPECT_TRUE(near(upward_light(tree, vec3(0, 3.2F, 0) + offset * vec3(3.9F, 0.7F, 3.9F)), vec3(1, 2, 4), 0.06F));
    EXPECT_TRUE(near(upward_light(tree, vec3(0.04F, 1, 0.05F) + offset * 0.8F), 0.05F, 0.2F));
  }
}

}  // namespace
}  // namespace lightkiln::test

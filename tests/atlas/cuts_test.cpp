#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "atlas/chart_cutter.hpp"
#include "atlas/meshes.hpp"
#include "core/twins.hpp"

namespace lightkiln::test {
namespace {

double area_of(const Topology& topology) { return std::accumulate(topology.areas.begin(), topology.areas.end(), 0.0); }

/// Cuts every chart of the first mesh along a few planes.
FlatMesh cut_at_random(const Scene& scene, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> unit(-1, 1);
  FlatMesh mesh = flatten_mesh(scene.meshes[0], glm::dmat3(1), 10, 1000);
  const std::vector<bool> none_bound;
  ChartCutter cutter(mesh, none_bound);
  for (std::uint32_t i = 0; i < 12; ++i) {
    const Cut cut{{unit(random), unit(random), unit(random)}, {}, 0.3 * unit(random), 1e-3};
    const std::uint32_t chart = i % mesh.flat.charts.size();
    const std::uint32_t above = cutter.cut(chart, cut);
    if (above == no_index) continue;
    EXPECT_LE(cutter.heights(chart, cut).y, 1.1e-3);
    EXPECT_GE(cutter.heights(above, cut).x, -1.1e-3);
  }
  cutter.finish();
  return mesh;
}

TEST(ChartCuts, KeepASolidClosedAndItsAreaAndAttributes) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    Scene scene;
    add(scene, seed % 2 == 0 ? box(vec3(-1), vec3(1)) : sphere(1));
    const FlatMesh mesh = cut_at_random(scene, seed);
    EXPECT_FALSE(mesh.added.empty());
    EXPECT_EQ(std::ranges::count(mesh.topology.twin, no_index), 0);
    EXPECT_NEAR(area_of(mesh.topology), area_of(build_topology(scene.meshes[0], mesh.to_texels)), 1e-2);
    const UnwrappedMesh unwrapped = assemble(mesh);
    EXPECT_EQ(unwrapped.charted.carry(scene.meshes[0].positions), unwrapped.positions);
  }
}

TEST(ChartCuts, SplitBothOfTwoFacesThatLieBackToBack) {
  Scene scene;
  add(scene, ground() + flipped(ground()));
  const FlatMesh mesh = cut_at_random(scene, 1);
  ASSERT_GT(mesh.shape.triangles.size(), 12);
  for (const Twin& twin : find_twins(mesh.shape.triangles.size(), [&](std::uint32_t t) {
         return std::array<vec3, 3>{mesh.position(3 * t), mesh.position(3 * t + 1), mesh.position(3 * t + 2)};
       }))
    EXPECT_NE(twin.triangle, no_index);
}

TEST(ChartBorders, HaveNoTeeth) {
  Scene scene;
  // Tall, thin quads, as a curtain has.
  add_surface(scene, {40, 3}, [](float u, float v) { return vec3(u, 3 * v, 0); });
  const Topology topology = build_topology(scene.meshes[0], glm::dmat3(1));
  Patch all(topology.triangle_count());
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::uint32_t> part_of;
  for (const std::uint32_t t : all)
    part_of.push_back(topology.point(3 * t).y + topology.point(3 * t + 1).y + topology.point(3 * t + 2).y > 4.5 ? 1
                                                                                                                : 0);
  const auto border = [&] {
    double sum = 0;
    for (std::uint32_t edge = 0; edge < 3 * all.size(); ++edge) {
      if (topology.across(edge) != no_index && part_of[topology.across(edge)] > part_of[edge / 3])
        sum += distance(topology.point(edge), topology.point(next_corner(edge)));
    }
    return sum;
  };
  EXPECT_GT(border(), 70);
  shorten_borders(topology, all, part_of, [](std::uint32_t, std::uint32_t) { return true; });
  EXPECT_LT(border(), 2.1);
}

}  // namespace
}  // namespace lightkiln::test

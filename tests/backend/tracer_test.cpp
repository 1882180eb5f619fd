#include <random>

#include "backend/survey.hpp"
#include "support/devices.hpp"

namespace lightkiln::test {
namespace {

using shader::Hit;
using shader::Ray;

struct Triangles {
  std::vector<vec4> positions;
  std::vector<shader::Triangle> triangles;

  void add(vec3 a, vec3 b, vec3 c) {
    const auto first = static_cast<std::uint32_t>(positions.size());
    for (const vec3& corner : {a, b, c}) positions.emplace_back(corner, 0);
    triangles.push_back({.vertices = {first, first + 1, first + 2}});
  }
};

std::vector<Hit> trace(Device& device, const Triangles& soup, const std::vector<Ray>& rays) {
  const auto count = static_cast<std::uint32_t>(soup.triangles.size());
  const shader::SceneConstants constants{.first_see_through = count};
  device.set_table(buffer::constants, {&constants, 1});
  device.set_geometry({soup.positions, soup.triangles, count});
  device.set_features(0);
  std::vector<Hit> hits =
      trace_host_rays(device, device.upload(buffer::host_rays, rays), shader::stop_at_any).to_vector();
  EXPECT_EQ(device.take_usage().rays, rays.size());
  return hits;
}

/// Solves origin + t * direction = a + u * (b - a) + v * (c - a) for every triangle, in double.
Hit brute_force(const Triangles& soup, const Ray& ray) {
  Hit nearest{ray.reach, shader::none, vec2(0)};
  for (std::uint32_t i = 0; i < soup.triangles.size(); ++i) {
    const auto corner = [&](std::uint32_t k) { return dvec3(soup.positions[3 * i + k]); };
    const glm::dmat3 system(corner(1) - corner(0), corner(2) - corner(0), -dvec3(ray.direction));
    const dvec3 uvt = inverse(system) * (dvec3(ray.origin) - corner(0));
    if (uvt.x < 0 || uvt.y < 0 || uvt.x + uvt.y > 1 || uvt.z <= 0 || uvt.z >= nearest.distance) continue;
    nearest = {static_cast<float>(uvt.z), i | (determinant(system) < 0 ? shader::hit_back_face : 0), vec2(uvt)};
  }
  return nearest;
}

class Tracers : public OnDevice {
 protected:
  vec3 random_point() { return {uniform_(random_), uniform_(random_), uniform_(random_)}; }

 private:
  std::mt19937 random_{5};
  std::uniform_real_distribution<float> uniform_{-1, 1};
};
INSTANTIATE_TEST_SUITE_P(, Tracers, all_targets, target_name);

TEST_P(Tracers, AgreeWithBruteForce) {
  for (const auto& [count, binary_bvh] : {std::pair{1, false}, {700, false}, {1, true}, {700, true}}) {
    Triangles soup;
    for (int i = 0; i < count; ++i) {
      const vec3 center = random_point();
      const float size = i % 50 == 0 ? 1 : 0.15F;
      soup.add(center + random_point() * size, center + random_point() * size, center + random_point() * size);
    }
    std::vector<Ray> rays;
    for (int i = 0; i < 300; ++i) {
      vec3 direction = random_point();
      if (i % 4 == 0) direction[i % 3] = 0;
      rays.push_back({random_point(), i % 2 == 0 ? shader::unlimited : 0.5F, normalize(direction), 0});
    }
    const std::vector<Hit> hits = trace(*open({.binary_bvh = binary_bvh}), soup, rays);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const Hit wanted = brute_force(soup, rays[i]);
      ASSERT_EQ(hits[i].triangle, wanted.triangle) << "ray " << i;
      if (wanted.triangle == shader::none) continue;
      EXPECT_NEAR(hits[i].distance, wanted.distance, 1e-4);
      EXPECT_LT(distance(hits[i].barycentric, wanted.barycentric), 1e-3);
    }
  }
}

TEST_P(Tracers, NoRaySlipsBetweenTrianglesThatShareAnEdge) {
  constexpr int side = 12;
  std::vector<vec3> grid;
  for (int i = 0; i < side * side; ++i)
    grid.push_back(vec3(i % side + 40, 3, i / side) + random_point() * vec3(0.2F, 0.05F, 0.2F));
  Triangles sheet;
  std::vector<Ray> rays;
  for (int i = 0; i < side * (side - 1); ++i) {
    if (i % side == side - 1) continue;
    sheet.add(grid[i], grid[i + 1], grid[i + side + 1]);
    sheet.add(grid[i], grid[i + side + 1], grid[i + side]);
    for (int k = 0; k < 90 && i % side > 0 && i > side; ++k) {
      const vec3 on_edge = mix(grid[i], grid[i + std::array{1, side, side + 1}[k % 3]], std::abs(random_point().x));
      const vec3 origin = on_edge + random_point() + vec3(0, 2, 0);
      rays.push_back({origin, shader::unlimited, normalize(on_edge - origin), 0});
    }
  }
  EXPECT_EQ(std::ranges::count(trace(*open(), sheet, rays), shader::none, &Hit::triangle), 0);
}

}  // namespace
}  // namespace lightkiln::test

// The tracers on geometry with instances, and on geometry that ray queries get in several pieces.
#include <glm/gtc/matrix_transform.hpp>
#include <random>

#include "backend/survey.hpp"
#include "lightkiln/error.hpp"
#include "support/devices.hpp"

namespace lightkiln::test {
namespace {

using shader::Hit;
using shader::Ray;

struct OwnedGeometry {
  std::vector<vec4> positions;
  std::vector<shader::Triangle> triangles;
  std::uint32_t first_see_through = 0;
  std::vector<Shape> prototypes;
  std::vector<shader::InstanceData> instances;

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(triangles.size()); }
  [[nodiscard]] Geometry view() const { return {positions, triangles, first_see_through, 0, prototypes, instances}; }
  void add(const vec3& a, const vec3& b, const vec3& c) {
    triangles.push_back({.vertices = uvec3(0, 1, 2) + 3 * size()});
    for (const vec3& corner : {a, b, c}) positions.emplace_back(corner, 0);
  }
};

std::vector<Hit> trace_instances(Device& device, const OwnedGeometry& geometry, const std::vector<Ray>& rays) {
  const shader::SceneConstants constants{.first_see_through = geometry.first_see_through};
  device.set_table(buffer::constants, {&constants, 1});
  device.set_geometry(geometry.view());
  device.set_features(shader::feature_see_through | (geometry.instances.empty() ? 0 : shader::feature_instances));
  return trace_host_rays(device, device.upload(buffer::host_rays, rays), shader::stop_at_any).to_vector();
}

/// Takes each triangle to the world, and there solves origin + t * direction = a + u * (b - a) + v * (c - a).
Hit brute_force_on_instances(const Geometry& geometry, const Ray& ray) {
  Hit nearest{ray.reach, shader::none, vec2(0), shader::none};
  const auto test = [&](const Shape& shape, const dmat4& matrix, std::uint32_t instance) {
    for (std::uint32_t i = 0; i < shape.count(); ++i) {
      const auto [a, b, c] = geometry.corners(shape.triangle(i));
      const glm::dmat3 linear(matrix);
      const glm::dmat3 system(linear * dvec3(b - a), linear * dvec3(c - a), -dvec3(ray.direction));
      const dvec3 uvt = inverse(system) * (dvec3(ray.origin) - transform_point(matrix, a));
      if (uvt.x < 0 || uvt.y < 0 || uvt.x + uvt.y > 1 || uvt.z <= 0 || uvt.z >= nearest.distance) continue;
      // A mirror turns the winding, and leaves the front where it was.
      const bool back = determinant(system) * determinant(linear) < 0;
      nearest = {static_cast<float>(uvt.z), shape.triangle(i) | (back ? shader::hit_back_face : 0), vec2(uvt),
                 instance};
    }
  };
  test(geometry.flattened(), dmat4(1), shader::none);
  for (std::uint32_t i = 0; i < geometry.instances.size(); ++i)
    test(geometry.prototypes[geometry.instances[i].prototype], to_world(geometry.instances[i]), i);
  return nearest;
}

class InstancedTracers : public OnDevice {
 protected:
  vec3 random_point() { return {uniform_(random_), uniform_(random_), uniform_(random_)}; }

  TriangleRange add_soup(OwnedGeometry& geometry, std::uint32_t count) {
    for (std::uint32_t i = 0; i < count; ++i) {
      const vec3 center = random_point();
      geometry.add(center + random_point() * 0.6F, center + random_point() * 0.6F, center + random_point() * 0.6F);
    }
    return {geometry.size() - count, count};
  }

  /// Prototypes of both kinds of triangle, of each alone, and of just one; turned, stretched, sheared and mirrored.
  OwnedGeometry random_geometry(std::uint32_t flattened, std::uint32_t instances) {
    OwnedGeometry geometry{.prototypes = std::vector<Shape>(4)};
    add_soup(geometry, flattened);
    for (int i = 0; i < 4; ++i) geometry.prototypes[i].opaque = add_soup(geometry, std::array{40, 12, 0, 1}[i]);
    geometry.first_see_through = add_soup(geometry, flattened).first;
    for (int i = 0; i < 4; ++i) geometry.prototypes[i].see_through = add_soup(geometry, std::array{20, 0, 12, 0}[i]);
    for (Shape& prototype : geometry.prototypes) prototype.untraced.first = geometry.size();
    const auto turn = [&] { return rotate(dmat4(1), 3.0 * random_point().x, dvec3(random_point())); };
    for (std::uint32_t i = 0; i < instances; ++i) {
      const vec3 stretch = random_point();
      const dmat4 rows = transpose(translate(dmat4(1), dvec3(random_point()) * (instances > 1 ? 1.5 : 0.2)) * turn() *
                                   scale(dmat4(1), dvec3(stretch * 0.6F + sign(stretch) * 0.2F)) * turn());
      geometry.instances.push_back({{rows[0], rows[1], rows[2]}, i % 4, determinant(rows) < 0 ? 1U : 0U, 1e-5F});
    }
    return geometry;
  }

 private:
  std::mt19937 random_{7};
  std::uniform_real_distribution<float> uniform_{-1, 1};
};
INSTANTIATE_TEST_SUITE_P(, InstancedTracers, all_targets, target_name);

TEST_P(InstancedTracers, AgreeWithBruteForce) {
  const std::unique_ptr<Device> device = open();
  for (const auto& [flattened, instances] : {std::pair{10U, 60U}, {0U, 1U}}) {
    const OwnedGeometry geometry = random_geometry(flattened, instances);
    std::vector<Ray> rays;
    for (int i = 0; i < 200; ++i) {
      vec3 direction = random_point();
      if (i % 4 == 0) direction[i % 3] = 0;
      rays.push_back({random_point() * (instances > 1 ? 1.5F : 0.4F), i % 3 == 0 ? 0.5F : shader::unlimited,
                      normalize(direction), 0});
    }
    const std::vector<Hit> hits = trace_instances(*device, geometry, rays);
    EXPECT_GT(std::ranges::count_if(hits, [](const Hit& hit) { return hit.instance != shader::none; }), 20);
    for (std::size_t i = 0; i < rays.size(); ++i) {
      const Hit wanted = brute_force_on_instances(geometry.view(), rays[i]);
      ASSERT_EQ(hits[i].triangle, wanted.triangle) << "ray " << i;
      ASSERT_EQ(hits[i].instance, wanted.instance) << "ray " << i;
      if (wanted.triangle == shader::none) continue;
      EXPECT_NEAR(hits[i].distance, wanted.distance, 1e-4);
      EXPECT_LT(distance(hits[i].barycentric, wanted.barycentric), 1e-3);
    }
  }
}

/// One triangle in each cell of a level grid, in a scattered order.
struct Grid {
  static constexpr std::uint32_t side = 96;

  static vec3 corner(std::uint32_t index) {
    const std::uint32_t cell = index * 7919 % (side * side);
    return {cell % side, 0, cell / side};
  }
  static void add(OwnedGeometry& geometry, std::uint32_t first, std::uint32_t end) {
    for (std::uint32_t i = first; i < end; ++i)
      geometry.add(corner(i), corner(i) + vec3(0, 0, 1), corner(i) + vec3(1, 0, 0));
  }
};

TEST_P(InstancedTracers, ShapesTooLargeForOnePieceKeepTheirTriangles) {
  constexpr std::uint32_t count = Grid::side * Grid::side;
  constexpr std::uint32_t half = count / 2;
  OwnedGeometry geometry{.first_see_through = count, .prototypes = {{{half, half}, {3 * half, half}, {2 * count}}}};
  for (const std::uint32_t first : {0U, 0U, half, half}) Grid::add(geometry, first, first + half);
  geometry.instances.push_back({{vec4(1, 0, 0, 0), vec4(0, 1, 0, 2), vec4(0, 0, 1, 0)}});
  std::vector<Ray> rays;
  for (std::uint32_t i = 0; i < count; ++i)
    rays.push_back({Grid::corner(i) + vec3(0.25F, 1, 0.25F), 2, {0, i % 2 == 0 ? -1 : 1, 0}, 0});

  // So little memory makes the pieces small.
  const std::vector<Hit> hits = trace_instances(*open({.memory_mb = 24}), geometry, rays);
  for (std::uint32_t i = 0; i < count; ++i) {
    const std::uint32_t flattened = i < half ? i : i + half;
    ASSERT_EQ(hits[i].triangle, i % 2 == 0 ? flattened : (flattened + half) | shader::hit_back_face) << "ray " << i;
    ASSERT_EQ(hits[i].instance, i % 2 == 0 ? shader::none : 0) << "ray " << i;
  }
}

class RayQueries : public InstancedTracers {};
INSTANTIATE_TEST_SUITE_P(, RayQueries, testing::Values(Target::ray_query), target_name);

TEST_P(RayQueries, AStructureBeyondTheBudgetIsRefused) {
  OwnedGeometry geometry;
  for (int layer = 0; layer < 14; ++layer) Grid::add(geometry, 0, Grid::side * Grid::side);
  geometry.first_see_through = geometry.size();
  try {
    open({.memory_mb = 26})->set_geometry(geometry.view());
    ADD_FAILURE() << "it was built";
  } catch (const Error& error) {
    EXPECT_EQ(error.failure(), Failure::device);
    EXPECT_NE(std::string(error.what()).find("acceleration structure needs"), std::string::npos) << error.what();
  }
}

}  // namespace
}  // namespace lightkiln::test

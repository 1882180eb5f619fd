#include "backend/cpu/vector_tracer.hpp"

#include <gtest/gtest.h>

#include <random>

#include "backend/cpu/embree_scene.hpp"

namespace lightkiln::test {
namespace {

using shader::Hit;
using shader::Ray;

/// Embree is the independent tracer.
class VectorTracer : public testing::Test {
 protected:
  vec3 random_point() { return {uniform_(random_), uniform_(random_), uniform_(random_)}; }

  void add(const vec3& center, float size) {
    const auto first = static_cast<std::uint32_t>(positions_.size());
    for (int k = 0; k < 3; ++k) positions_.emplace_back(center + random_point() * size, 0);
    triangles_.push_back({.vertices = {first, first + 1, first + 2}});
  }

  /// The second half of the triangles is see-through.
  [[nodiscard]] Geometry geometry() const {
    return {positions_, triangles_, static_cast<std::uint32_t>(triangles_.size() / 2)};
  }

  void expect_same_as_embree(float least_hit_share) {
    const std::unique_ptr<CpuTracer> ours = make_vector_tracer(geometry());
    if (!ours) GTEST_SKIP() << "this processor has no AVX2";
    const EmbreeScene theirs(geometry(), 1);
    float hits = 0;
    float traced = 0;
    for (std::size_t count = 1; count <= CpuTracer::packet_size; ++count) {
      std::vector<Ray> rays;
      std::vector<float> after;
      for (std::uint32_t i = 0; i < count; ++i) {
        rays.push_back({random_point(), i % 3 == 0 ? 0.6F : shader::unlimited, normalize(random_point()), i});
        after.push_back(0.3F * static_cast<float>(i % 4));
      }
      std::array<std::vector<Hit>, 2> found{std::vector<Hit>(count), std::vector<Hit>(count)};
      std::array<std::vector<Blocker>, 2> blockers{std::vector<Blocker>(count), std::vector<Blocker>(count)};
      ours->next_hits(rays, after.data(), found[0].data());
      theirs.next_hits(rays, after.data(), found[1].data());
      ours->blockers(rays, blockers[0].data());
      theirs.blockers(rays, blockers[1].data());
      EXPECT_EQ(blockers[0], blockers[1]);
      for (std::size_t i = 0; i < count; ++i, ++traced) {
        ASSERT_EQ(found[0][i].triangle, found[1][i].triangle);
        if (found[0][i].triangle == shader::none) continue;
        ++hits;
        EXPECT_NEAR(found[0][i].distance, found[1][i].distance, 1e-4F * (1 + found[1][i].distance));
        EXPECT_LT(distance(found[0][i].barycentric, found[1][i].barycentric), 2e-3F);
      }
    }
    EXPECT_GT(hits / traced, least_hit_share);
  }

 private:
  std::mt19937 random_{7};
  std::uniform_real_distribution<float> uniform_{-1, 1};
  std::vector<vec4> positions_;
  std::vector<shader::Triangle> triangles_;
};

TEST_F(VectorTracer, AgreesOnScatteredTriangles) {
  for (int i = 0; i < 3000; ++i) add(random_point(), i % 200 == 0 ? 1 : 0.06F);
  expect_same_as_embree(0.3F);
}

TEST_F(VectorTracer, AgreesOnOneLeaf) {
  for (int i = 0; i < 4; ++i) add(vec3(0), 2);
  expect_same_as_embree(0.02F);
}

TEST_F(VectorTracer, AgreesWhereEveryBoxIsMet) {
  for (int i = 0; i < 2000; ++i) add(vec3(0), 2);
  expect_same_as_embree(0.9F);
}

TEST_F(VectorTracer, AgreesOnADeepTree) {
  for (int i = 0; i < 600; ++i) {
    const float size = std::pow(0.98F, static_cast<float>(i % 300));
    add(vec3(size), size);
  }
  expect_same_as_embree(0.1F);
}

TEST_F(VectorTracer, NeitherTracerWritesPastTheRaysOfAShortPacket) {
  for (int i = 0; i < 2; ++i) add(vec3(0), 2);
  const Geometry both = geometry();
  const auto corner = [&](int k) { return vec3(both.positions[both.triangles[1].vertices[k]]); };
  const vec3 normal = normalize(cross(corner(1) - corner(0), corner(2) - corner(0)));
  const std::array rays{Ray{(corner(0) + corner(1) + corner(2)) / 3.F - 1e-3F * normal, 2e-3F, normal, 0}};
  const std::array<std::unique_ptr<CpuTracer>, 2> tracers{std::make_unique<EmbreeScene>(both, 1),
                                                          make_vector_tracer(both)};
  for (const std::unique_ptr<CpuTracer>& tracer : tracers) {
    if (!tracer) continue;
    std::vector<Blocker> found(CpuTracer::packet_size, Blocker::nothing);
    tracer->blockers(rays, found.data());
    EXPECT_EQ(found[0], Blocker::see_through);
    EXPECT_EQ(std::ranges::count(found, Blocker::nothing), std::ssize(found) - 1);
  }
}

TEST_F(VectorTracer, ARayThatIsNotFiniteMeetsNothing) {
  for (int i = 0; i < 2000; ++i) add(vec3(0), 2);
  const std::unique_ptr<CpuTracer> tracer = make_vector_tracer(geometry());
  if (!tracer) GTEST_SKIP() << "this processor has no AVX2";
  constexpr float infinity = std::numeric_limits<float>::infinity();
  const Ray sound{vec3(0), infinity, normalize(vec3(1, 2, 3)), 0};
  std::vector<Ray> rays{sound};
  for (const float bad : {std::numeric_limits<float>::quiet_NaN(), infinity, -infinity}) {
    for (int axis = 0; axis < 3; ++axis) {
      rays.emplace_back(sound).origin[axis] = bad;
      rays.emplace_back(sound).direction[axis] = bad;
    }
    rays.emplace_back(sound).reach = -std::abs(bad);
  }
  for (std::uint32_t slot = 0; Ray & ray : rays) ray.slot = slot++;
  std::vector<Hit> hits(rays.size());
  std::vector<Blocker> blockers(rays.size());
  tracer->first_hits(rays, hits.data());
  tracer->blockers(rays, blockers.data());
  for (std::size_t i = 0; i < rays.size(); ++i) {
    EXPECT_EQ(hits[i].triangle == shader::none, i > 0) << i;
    EXPECT_EQ(blockers[i] == Blocker::nothing, i > 0) << i;
  }
}

}  // namespace
}  // namespace lightkiln::test

#include "atlas/atlas.hpp"

#include <gmock/gmock.h>

#include <glm/gtc/matrix_transform.hpp>

#include "atlas/meshes.hpp"
#include "core/parallel.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln::test {
namespace {

struct Notes : Observer {
  std::string text;
  void note(std::string_view message) override { text += message; }
};

Atlas atlas_of(const Scene& scene, const AtlasOptions& options = {.texels_per_meter = 12}) {
  Observer quiet;
  return build_atlas(scene, options, quiet);
}

struct PlacedTriangle {
  std::array<dvec2, 3> corners;  ///< In texels.
  std::uint32_t chart;
  double area;  ///< In square metres, times the density scale squared.

  [[nodiscard]] double signed_texels() const { return cross2(corners[1] - corners[0], corners[2] - corners[0]) / 2; }
};

std::vector<PlacedTriangle> placed_triangles(const Scene& scene, const Atlas& atlas) {
  std::vector<PlacedTriangle> placed;
  for (const Placement& placement : atlas.placements) {
    const Instance& instance = scene.instances[placement.instance];
    const ChartedMesh& mesh = atlas.meshes[placement.charted_mesh];
    const std::vector<vec3> positions = mesh.carry(scene.meshes[instance.mesh].positions);
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t) {
      if (mesh.chart[t] == no_index) continue;
      const uvec3 v = mesh.triangles[t];
      const std::uint32_t chart = placement.first_chart + mesh.chart[t];
      const dvec2 size(atlas.pages[atlas.charts[chart].page].width, atlas.pages[atlas.charts[chart].page].height);
      const glm::dmat3 linear = glm::dmat3(instance.to_world) * double{instance.density_scale};
      placed.push_back(
          {{dvec2(placement.uv[v.x]) * size, dvec2(placement.uv[v.y]) * size, dvec2(placement.uv[v.z]) * size},
           chart,
           length(cross(linear * dvec3(positions[v.y] - positions[v.x]),
                        linear * dvec3(positions[v.z] - positions[v.x]))) /
               2});
    }
  }
  return placed;
}

/// Whether every texel under the filter's taps at `place`, on every mip level, belongs to `chart`.
bool reads_only(const Image<std::uint32_t>& page, const dvec2& place, std::uint32_t chart,
                const AtlasOptions& options) {
  const int radius = options.filter == Filter::bicubic ? 2 : 1;
  for (int side = 1; side <= 1 << options.mip_levels; side *= 2) {
    const ivec2 first = (ivec2(floor(place / static_cast<double>(side) - 0.5)) + 1 - radius) * side;
    for (int y = first.y; y < first.y + 2 * radius * side; ++y) {
      for (int x = first.x; x < first.x + 2 * radius * side; ++x) {
        if (!page.contains(x, y) || page.at(x, y) != chart) return false;
      }
    }
  }
  return true;
}

/// Counts the points of a grid three times finer than the texels that lie strictly inside two triangles.
int count_overlaps(const Atlas& atlas, const std::vector<PlacedTriangle>& triangles) {
  std::vector<Image<std::uint8_t>> hits;
  for (const auto& page : atlas.pages) hits.emplace_back(3 * page.width, 3 * page.height);
  int overlaps = 0;
  for (const auto& triangle : triangles) {
    const auto& corners = triangle.corners;
    const ivec2 low(3.0 * min(corners[0], min(corners[1], corners[2])));
    const ivec2 high(3.0 * max(corners[0], max(corners[1], corners[2])));
    for (ivec2 at = low; at.y <= high.y; ++at.y) {
      for (at.x = low.x; at.x <= high.x; ++at.x) {
        const dvec2 p = (dvec2(at) + 0.37) / 3.0;
        const auto inside = [&](int k) { return cross2(corners[k] - p, corners[(k + 1) % 3] - p) > 1e-4; };
        if (inside(0) && inside(1) && inside(2) && hits[atlas.charts[triangle.chart].page].at(at.x, at.y)++ > 0)
          ++overlaps;
      }
    }
  }
  return overlaps;
}

void expect_sound(const Scene& scene, const AtlasOptions& options, double min_density = 0.8) {
  const Atlas atlas = atlas_of(scene, options);
  const std::vector<PlacedTriangle> triangles = placed_triangles(scene, atlas);
  for (const auto& page : atlas.pages) {
    EXPECT_LE(std::max(page.width, page.height), options.max_page_size);
    EXPECT_EQ((page.width | page.height) % std::max(4, 1 << options.mip_levels), 0);
  }
  EXPECT_EQ(count_overlaps(atlas, triangles), 0);
  double area = 0;
  double starved = 0;
  double texels = 0;
  for (const PlacedTriangle& triangle : triangles) {
    ASSERT_GT(triangle.signed_texels(), 0);
    area += triangle.area;
    texels += triangle.signed_texels();
    if (std::sqrt(triangle.signed_texels() / triangle.area) < min_density * atlas.texels_per_meter)
      starved += triangle.area;
    for (int k = 0; k < 12; ++k) {
      const dvec2 place = mix(triangle.corners[k % 3], triangle.corners[(k + 1) % 3], std::floor(k / 3.0) / 4);
      ASSERT_TRUE(reads_only(atlas.pages[atlas.charts[triangle.chart].page], place, triangle.chart, options));
    }
  }
  EXPECT_LT(starved / area, 0.05);
  // Small charts snap to whole texels, either way.
  EXPECT_NEAR(std::sqrt(texels / area) / atlas.texels_per_meter, 1, 0.05);
}

TEST(Atlas, IsSoundForAnyShapeAngleFilterAndPageSize) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    Scene scene = menagerie(seed);
    transform(scene, rotate(dmat4(1), 1.0 * seed, normalize(dvec3(1, seed, 3))));
    expect_sound(
        scene, {9.F + static_cast<float>(seed), seed % 2 == 0 ? 1024 : 64,
                seed % 4 < 2 ? Filter::bilinear : Filter::bicubic, seed < 4 ? 0 : 1 + static_cast<int>(seed % 3 == 0)});
  }
}

TEST(Atlas, ACylinderIsOneChartAndASphereAFew) {
  Scene scene;
  add_cylinder(scene);
  add_sphere(scene);
  add(scene, box(vec3(0), vec3(1)));
  const Atlas atlas = atlas_of(scene);
  EXPECT_EQ(atlas.meshes[0].chart_count, 1);
  EXPECT_LE(atlas.meshes[1].chart_count, 10);
  EXPECT_EQ(atlas.meshes[2].chart_count, 6);
}

TEST(Atlas, TrianglesLargerThanAPageAreCutAndKeepTheirArea) {
  Scene scene;
  add(scene, ground(10));
  const AtlasOptions options{.texels_per_meter = 8, .max_page_size = 64};
  expect_sound(scene, options, 0.95);
  double area = 0;
  for (const PlacedTriangle& triangle : placed_triangles(scene, atlas_of(scene, options))) area += triangle.area;
  EXPECT_NEAR(area, 400, 1e-3);
}

TEST(Atlas, StretchedAndWeightedInstancesGetAnEvenDensity) {
  Scene scene;
  add(scene, box(vec3(0), vec3(1)));
  scene.instances.push_back({.to_world = scale(dmat4(1), dvec3(3, -3, 3))});
  scene.instances.push_back({.to_world = scale(dmat4(1), dvec3(20, 0.3, 0.3))});
  scene.instances.push_back({.density_scale = 2});
  expect_sound(scene, {.texels_per_meter = 10, .max_page_size = 64}, 0.9);
}

TEST(Atlas, LikeInstancesDifferByScaleAndOffsetAndMovableOnesGetNoPlace) {
  Scene scene;
  add_sphere(scene);
  for (int i = 1; i < 6; ++i) scene.instances.push_back({.to_world = rotate(dmat4(1), 0.7 * i, dvec3(0, 1, 0))});
  scene.instances.push_back({.mobility = Mobility::movable});
  const AtlasOptions options{.texels_per_meter = 8, .max_page_size = 80};
  expect_sound(scene, options);
  const Atlas atlas = atlas_of(scene, options);
  ASSERT_EQ(atlas.placements.size(), 6);
  EXPECT_GT(atlas.pages.size(), 1);
  for (const Placement& placement : atlas.placements) {
    EXPECT_EQ(placement.uv_source, 0);
    for (std::size_t i = 0; i < placement.uv.size(); ++i) {
      ASSERT_LT(distance(atlas.placements[0].uv[i] * placement.scale + placement.offset, placement.uv[i]), 1e-5);
    }
  }
}

TEST(Atlas, SoundAuthoredChartsStayAndOthersGoWithAReason) {
  const auto outcome = [](const std::function<vec2(vec2)>& second_uv) {
    Scene scene;
    // Projection would need two charts for this; the author's needs one.
    Mesh& mesh =
        add_surface(scene, {16, 8}, [](float u, float v) { return around(0.6F * u, 1 + 0.05F * std::sin(pi * v), v); });
    mesh.uv_sets.resize(2);
    std::ranges::transform(mesh.uv_sets[0], std::back_inserter(mesh.uv_sets[1]), second_uv);
    Notes notes;
    const std::size_t charts = build_atlas(scene, {.texels_per_meter = 12}, notes).charts.size();
    expect_sound(scene, {.texels_per_meter = 12});
    return notes.text + (charts == 1 ? " one" : " more");
  };
  using testing::ContainsRegex;
  EXPECT_THAT(outcome([](vec2 uv) { return vec2(-uv.x, uv.y * 0.1F); }), ContainsRegex("kept.* one"));
  EXPECT_THAT(outcome([](vec2 uv) { return vec2(std::abs(uv.x - 0.25F), uv.y); }),
              ContainsRegex("replaced.*fold.* more"));
  EXPECT_THAT(outcome([](vec2) { return vec2(0); }), ContainsRegex("replaced.*no area"));
  EXPECT_THAT(outcome([](vec2 uv) { return uv * uv * uv; }), ContainsRegex("replaced.*stretched"));
  EXPECT_THAT(outcome([](vec2 uv) { return vec2(std::cos(9 * uv.x), std::sin(9 * uv.x)) * (9 + uv.y); }),
              ContainsRegex("replaced.*overlap"));
}

TEST(Atlas, WithNoDensityItFillsOnePageAtAnyScale) {
  for (const double size : {1e-3, 1e4}) {
    Scene scene = menagerie(1);
    transform(scene, scale(dmat4(1), dvec3(size)));
    const Atlas atlas = atlas_of(scene, {.max_page_size = 256});
    ASSERT_EQ(atlas.pages.size(), 1);
    EXPECT_GT(atlas.pages[0].pixels.size(), 0.7 * 256 * 256);
  }
}

TEST(Atlas, IsTheSameAtAnyThreadCount) {
  Atlas alone;
  with_threads(1, [&] { alone = atlas_of(menagerie(2)); });
  const Atlas together = atlas_of(menagerie(2));
  for (std::size_t i = 0; i < alone.placements.size(); ++i)
    EXPECT_TRUE(alone.placements[i].uv == together.placements[i].uv);
}

TEST(Atlas, TooManyTexelsAreRefusedWithADensityThatFits) {
  Scene scene;
  add(scene, ground(30000));
  EXPECT_THAT([&] { atlas_of(scene); }, testing::ThrowsMessage<Error>(testing::HasSubstr("--texels-per-meter 0.19")));
}

}  // namespace
}  // namespace lightkiln::test

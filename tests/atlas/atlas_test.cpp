#include "atlas/atlas.hpp"

#include <gmock/gmock.h>

#include <glm/gtc/matrix_transform.hpp>

#include "atlas/meshes.hpp"
#include "atlas/placed_triangles.hpp"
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

TEST(Atlas, AnArrayHasPagesOfOneSizeAndEachNodeThatFitsOnOne) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    Scene scene;
    // Nodes of two boxes each, and last one that no page can hold.
    for (std::uint32_t i = 0; i < 25; ++i) {
      const auto side = [&](unsigned axis) {
        return i == 24 ? 4.F : 0.3F + static_cast<float>((i * 7 + axis * 3 + seed) % 9) / 10;
      };
      add(scene, box(vec3(0), {side(0), side(1), side(2)}));
      scene.instances.back().node = i / 2;
    }
    const AtlasOptions options{
        .texels_per_meter = 12, .max_page_size = 72, .blocks = {seed % 2 == 0 ? 1 : 4, false, true}};
    expect_sound(scene, options);
    const Atlas atlas = atlas_of(scene, options);
    EXPECT_GT(atlas.pages.size(), 4);
    for (const auto& page : atlas.pages)
      EXPECT_EQ(ivec2(page.width, page.height), ivec2(atlas.pages[0].width, atlas.pages[0].height));
    std::map<std::uint32_t, std::set<std::uint32_t>> pages;
    for (const Placement& placement : atlas.placements) {
      for (std::uint32_t chart = 0; chart < atlas.meshes[placement.charted_mesh].chart_count; ++chart)
        pages[scene.instances[placement.instance].node].insert(atlas.charts[placement.first_chart + chart].page);
    }
    for (const auto& [node, own] : pages) EXPECT_EQ(own.size() == 1, node < 12) << node;
  }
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

TEST(Atlas, AnInstanceKeepsTheSidesThatALargerOneHasFlattened) {
  for (const double height : {0.0, 1e-9}) {
    Scene scene;
    add(scene, box(vec3(0), vec3(1)));
    scene.instances.push_back({.to_world = scale(dmat4(1), dvec3(4, height, 4))});
    Atlas atlas = atlas_of(scene);
    atlas.placements.resize(1);
    const std::vector<PlacedTriangle> crate = placed_triangles(scene, atlas);
    EXPECT_EQ(crate.size(), 12);
    for (const PlacedTriangle& triangle : crate) EXPECT_NEAR(triangle.signed_texels(), 12 * 12 / 2.0, 1);
  }
}

TEST(Atlas, ASliverAndItsBackGetAChartEach) {
  const vec3 a(-4.5F, 0.9F, 5.495F);
  const vec3 b(-4.5F, 1, 5.5F);
  const vec3 c(-4.5F, 0.9F, 5.4950005F);
  Scene scene;
  add(scene, {a, b, c, c, b, a});
  EXPECT_EQ(atlas_of(scene).charts.size(), 2);
}

TEST(Atlas, ALoneSliverGetsADensityThatItsLengthAllows) {
  Scene scene;
  add(scene, {vec3(0), vec3(1, 0, 0), vec3(0, 1e-11F, 0)});
  const Atlas atlas = atlas_of(scene, {});
  EXPECT_EQ(atlas.pages.size(), 1);
  EXPECT_LT(atlas.texels_per_meter, 64 * 1024);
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
  EXPECT_THAT(outcome([](vec2 uv) { return vec2(uv.x, uv.y * 1e-9F); }), ContainsRegex("replaced.*stretched"));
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

#include "encode/floats.hpp"
#include "output/volume_files.hpp"
#include "support/folder_bake.hpp"

namespace lightkiln::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// Under a sky of 1, 2, 4 over black ground, the light is that times (1 + y) / 2.
class VolumeFiles : public FolderBake {
 protected:
  VolumeFiles() {
    gltf.add(floor_quad(500));
    settings.lightmaps = false;
    settings.sky = std::array{1.F, 2.F, 4.F};
    settings.probes.bounds = {{0, 0, 0, 8, 4, 4}};
    settings.probes.tolerance = 0;
  }

  [[nodiscard]] GpuTexture texture(const OrderedJson& entry) const {
    return StoredBake(out).read(entry.at("file"), [](const SharedBytes& bytes) { return read_ktx2(bytes.span()); });
  }
  [[nodiscard]] OrderedJson manifest() const { return StoredBake(out).manifest; }

  const vec3 sky{1, 2, 4};
};

TEST_F(VolumeFiles, AnySubsetOfChunksLoadsAndTheRestFallsBackToCoarseBricks) {
  extras(gltf.add(ceiling_quad(0.4F, {1, 0.7F, 1})))["sublevel"] = "porch/../x";
  settings.probes.chunk = 4;
  EXPECT_THAT(bake_folder().volume.value_or(VolumeSummary{}).chunks, ElementsAre("0_0_0", "1_0_0", "porch/../x"));
  const auto under_roof = [&](const std::vector<std::string>& chunks) {
    const Volume volume = Volume::load(out, {.chunks = chunks});
    EXPECT_TRUE(near(to_vec3(volume.at({7, 0.5, 3}).diffuse({0, 1, 0})), sky, 0.05F));
    return volume.at({1, 0.5, 1}).diffuse({0, 1, 0})[0];
  };
  EXPECT_LT(under_roof({"porch/../x"}), 0.35);
  EXPECT_EQ(under_roof({"porch/../x"}), Volume::load(out).at({1, 0.5, 1}).diffuse({0, 1, 0})[0]);
  EXPECT_GT(under_roof({"1_0_0"}), 0.7);
  EXPECT_EQ(under_roof({}), under_roof({"1_0_0"}));
  EXPECT_THAT([&] { under_roof({"porch"}); }, ThrowsMessage<Error>(HasSubstr("the nearest is")));
}

TEST_F(VolumeFiles, GroupsSumToTheWhole) {
  extras(gltf.light("point", 9, {3, 3, 2}))["group"] = "lamp";
  bake_folder();
  const auto ambient = [&](const std::optional<std::string>& group) {
    return to_vec3(Volume::load(out, {group, {}}).at({3, 1, 2}).moments[0]);
  };
  EXPECT_TRUE(near(ambient("lamp"), 9 / (4 * 4 * pi), 0.01F));
  EXPECT_TRUE(near(ambient("lamp") + ambient("default"), ambient({}), 0.01F));
}

TEST_F(VolumeFiles, DenseGridsHaveTheLayoutsOfThreeJsAndBevy) {
  settings.probes.exports = {"three", "bevy"};
  settings.probes.grid_cell = 2;
  settings.probes.samples = 2048;
  bake_folder();
  const GpuTexture three = texture(manifest()["volume"]["exports"]["three"]);
  ASSERT_EQ(three.size, ivec3(4, 2, 7 * (2 + 2)));
  EXPECT_EQ(manifest()["volume"]["exports"]["three"]["probes"], "centres");
  const std::vector<vec4> blocks = texels_of<vec4>(three);
  const vec4 first = blocks[flatten({2, 1, 2}, three.size)];
  // The integrals of 0.282095 and of 0.488603 y over the upper half of the sphere.
  EXPECT_TRUE(near(first, sky * (0.282095F * 2 * pi)));
  EXPECT_TRUE(near({first.w, vec2(blocks[flatten({2, 1, 6}, three.size)])}, sky * (0.488603F * pi), 0.04F));
  EXPECT_EQ(blocks[flatten({2, 1, 4}, three.size)], blocks[flatten({2, 1, 5}, three.size)]);

  const GpuTexture bevy = texture(manifest()["volume"]["exports"]["bevy"]);
  ASSERT_EQ(bevy.size, ivec3(4, 2 * 2, 3 * 2));
  const auto side = [&](int negative, int axis) {
    return from_rgb9e5(texels_of<std::uint32_t>(bevy)[flatten({1, 2 * negative, 2 * axis}, bevy.size)]);
  };
  EXPECT_TRUE(near(side(0, 1), sky));
  EXPECT_TRUE(near(side(1, 1), 0, 0, 0.08F));
  EXPECT_TRUE(near(side(1, 2), sky / 2.F, 0.04F));
}

TEST_F(VolumeFiles, ProxyVolumesTakeTheirBoundsAndResolutionAsUnitysDo) {
  const int child = gltf.push("nodes", {{"mesh", gltf.mesh(box({0, 0, 0}, {1, 1, 0.5F}))}, {"translation", {2, 0, 0}}});
  const auto add_cart = [&](const Json& own) {
    const int copy = gltf.push("nodes", gltf.json["nodes"][child]);
    extras(gltf.node({{"mesh", 1},
                      {"children", {copy}},
                      {"translation", {4, 1, 3.5}},
                      {"rotation", {0, std::sqrt(0.5), 0, std::sqrt(0.5)}}})) = own;
    extras(copy + 1)["mobility"] = "movable";
  };
  add_cart({{"proxy_volume", "local"}, {"proxy_density", 3}});
  add_cart({{"proxy_volume", "world"}, {"proxy_density", 100}, {"proxy_format", "half"}});
  add_cart({{"proxy_bounds", {0, 0, 0, 1, 1, 1}}, {"proxy_resolution", {2, 1, 4}}, {"proxy_probes", "centres"}});
  bake_folder();
  const OrderedJson proxies = manifest()["proxy_volumes"];
  EXPECT_THAT(proxies[0]["bounds"].get<Box>(), testing::Pointwise(testing::DoubleNear(1e-6), Box{0, 0, 0, 3, 1, 0.5}));
  EXPECT_THAT(proxies[1]["bounds"].get<Box>(),
              testing::Pointwise(testing::DoubleNear(1e-6), Box{4, 1, 0.5, 4.5, 2, 3.5}));
  EXPECT_EQ(texture(proxies[0]).size, ivec3(4 * 16, 4, 2));
  EXPECT_EQ(texture(proxies[1]).size, ivec3(4 * 32, 32, 32));
  EXPECT_EQ(texture(proxies[1]).storage, Storage::rgba16f);
  const std::vector<vec4> row = texels_of<vec4>(texture(proxies[2]));
  for (int quarter = 0; quarter < 3; ++quarter)
    EXPECT_LT(distance(row[2 * quarter] / sky[quarter], vec4(0, 0.5F, 0, 0.5F)), 0.03);
  EXPECT_LT(distance(row[6], vec4(1)), 1e-5);

  const DenseGrid grid{dmat4(1), {dvec3(0), dvec3(4)}, {2, 2, 1}, true};
  EXPECT_EQ(grid.position({1, 0, 0}), dvec3(4, 0, 2));
  EXPECT_EQ((DenseGrid{grid.to_world, grid.bounds, grid.resolution, false}.position({1, 0, 0})), dvec3(3, 1, 2));
}

TEST_F(VolumeFiles, ObjectsShareAProxyVolumeThatHoldsThemAll) {
  const int wagon = gltf.add(box({3, 0.5F, 1}, {5, 1, 2}));
  const int engine = gltf.add(box({1, 0.5F, 1}, {2, 2, 2}));
  gltf.json["nodes"][engine]["name"] = "engine";
  extras(engine) = {{"mobility", "movable"}, {"proxy_volume", "world"}};
  extras(wagon) = {{"mobility", "movable"}, {"proxy_of", "engine"}};
  bake_folder();
  const OrderedJson proxies = manifest()["proxy_volumes"];
  ASSERT_EQ(proxies.size(), 1);
  EXPECT_EQ(proxies[0]["node"], engine);
  EXPECT_THAT(proxies[0]["sharers"].get<std::vector<int>>(), ElementsAre(wagon));
  EXPECT_THAT(proxies[0]["bounds"].get<Box>(), testing::Pointwise(testing::DoubleNear(1e-6), Box{1, 0.5, 1, 5, 2, 2}));

  extras(wagon)["proxy_of"] = "tender";
  EXPECT_THAT([&] { bake_folder(); }, ThrowsMessage<Error>(HasSubstr(R"("tender", but no node of that name has one)")));
  extras(wagon)["proxy_volume"] = "local";
  EXPECT_THAT([&] { bake_folder(); }, ThrowsMessage<Error>(HasSubstr("shares another too")));
}

TEST_F(VolumeFiles, SparseSamplesLieThickOverFloorsAndAreBlackOutside) {
  settings.probes.exports = {"samples"};
  const auto heights = [&](float scale) {
    settings.probes.placement_scale = scale;
    bake_folder();
    std::map<double, int> counts;
    for (const glm::dvec4& place : read_sparse_samples(StoredBake(out)).places)
      ++counts[std::round(place.y * 100) / 100];
    return counts;
  };
  EXPECT_EQ(heights(0.5F), (std::map<double, int>{{0.25, 128}, {0.75, 128}, {1, 8}, {3, 8}}));
  EXPECT_EQ(heights(1).at(0.5), 32);
  const SparseSamples samples = read_sparse_samples(StoredBake(out));
  EXPECT_TRUE(near(diffuse(samples.at({3, 3.9, 1}), up), sky));
  EXPECT_EQ(diffuse(samples.at({3, 4.1, 1}), up), vec3(0));
}

}  // namespace
}  // namespace lightkiln::test

#include "bake/updated_level.hpp"
#include "bake/watched_bake.hpp"
#include "scene/images/texture_file.hpp"

namespace lightkiln::test {
namespace {

class UpdateLight : public testing::Test, protected UpdatedLevel {
 protected:
  void expect_partial_update(double most_share = 0.6) {
    const UpdateSummary done = update().update.value();
    EXPECT_EQ(done.afresh, "");
    EXPECT_GT(done.texel_share, 0);
    EXPECT_LT(done.texel_share, most_share);
  }
};

TEST_F(UpdateLight, ALongShadowMovesAndTheGroundBesideItKeepsItsBits) {
  level = {
      .things = {{"ground", {ground(20)}}, {"pole", {box({-0.1F, 0, -0.1F}, {0.1F, 3, 0.1F}), {-15, 0, 0}, vec3(0)}}}};
  const vec3 along = normalize(vec3(10, -1, 0));
  settings.sun = Sun{to_array(along), 10};
  settings.volume = true;
  settings.probes.samples = 24;
  settings.texels_per_meter = 12;
  settings.samples = 16;
  update();
  const FolderView before(out);
  level.things["pole"].at.z = 4;
  expect_partial_update(0.15);

  const FolderView after(out);
  const Volume volume = Volume::load(out);
  const float sunlight = -10 * along.y / pi;
  for (const double x : {-14.0, 0.0, 13.0}) {
    EXPECT_TRUE(near(after.at({x, 0, 0}), sunlight, 0.01F)) << x;
    EXPECT_LT(after.at({x, 0, 4}).x, 0.25 * sunlight) << x;
    EXPECT_EQ(after.at({x, 0, 10}), before.at({x, 0, 10}));
  }
  EXPECT_GT(volume.at({0, 0.5, 0}).sun, 0.99);
  EXPECT_LT(volume.at({0, 0.5, 4}).sun, 0.5);
}

TEST_F(UpdateLight, TheShadowOfASmallThingIsFoundFarFromIt) {
  level = {.things = {{"ground", {ground(10)}}}, .lamps = {{"lamp", {{0, 12, 0}, 100}}}};
  settings.texels_per_meter = 16;
  settings.samples = 16;
  update();
  level.things["speck"] = {Level::crate(0.04F), {1, 6, 1}};
  expect_partial_update(0.02);
  EXPECT_LT(FolderView(out).at({2.02, 0, 2.02}).x, 0.4 * lamp_light({2.02, 0, 2.02}, {0, 12, 0}, 100));
}

TEST_F(UpdateLight, AColourBouncesIntoTheNextRoomHoweverDarkThatIs) {
  level = {Level::rooms(12).things, {{"lamp", {{10, 2, 0}}}}};
  for (int i = 5; i < 12; ++i) level.lamps["far" + std::to_string(i)] = {{4 * i + 2, 2, 0}};
  level.things["rug"] = {ground(1.5F), {10, 0.02F, 0}, vec3(0.7F)};
  settings.texels_per_meter = 6;
  // With fewer, a whole dark room strays at once by chance, and that would hide a few dozen wrong texels.
  settings.samples = 192;
  update();
  const vec3 before = FolderView(out).at({6, 2.5, -1}, -up);
  level.things["rug"].albedo = {0.7F, 0.05F, 0.05F};
  expect_partial_update();
  const vec3 after = FolderView(out).at({6, 2.5, -1}, -up);
  EXPECT_LT(after.y / after.x, 0.85 * before.y / before.x);
  expect_as_a_whole_bake();
}

TEST_F(UpdateLight, AShadowThatItsCasterHidesDarkensNothingElse) {
  level.things["rug"] = {ground(0.7F), {10.5F, 0.05F, 0.5F}};
  settings.texels_per_meter = 10;
  update();
  const FolderView before(out);
  // It gives the room what the first one did.
  level.things["second rug"] = {ground(0.7F), {10.5F, 0.06F, 0.5F}};
  expect_partial_update();
  const FolderView after(out);
  for (const double x : {9.0, 10.0, 11.0}) EXPECT_EQ(after.at({x, 2.5, 0.5}, -up), before.at({x, 2.5, 0.5}, -up)) << x;
}

/// In facets that are fine enough to pass for one smooth surface.
Soup fine_ball(float radius) {
  Soup soup;
  const Soup coarse = sphere(radius);
  for (std::size_t first = 0; first < coarse.size(); first += 3) {
    const auto corner = [&](std::size_t k) { return coarse[first + k % 3]; };
    const auto middle = [&](std::size_t k) { return radius * normalize(corner(k) + corner(k + 1)); };
    for (std::size_t k = 0; k < 3; ++k) soup.insert(soup.end(), {corner(k), middle(k), middle(k + 2)});
    soup.insert(soup.end(), {middle(0), middle(1), middle(2)});
  }
  return soup;
}

TEST_F(UpdateLight, SeamsOnACurveAreStitchedAsInAWholeBake) {
  level = {.things = {{"ground", {ground(6)}}}};
  for (int i = 0; i < 8; ++i) {
    const vec3 place(i % 4 * 3 - 4, 1, i / 4 * 5 - 4);
    level.things["ball" + std::to_string(i)] = {fine_ball(0.3F + 0.06F * static_cast<float>(i)), place};
    level.things["speck" + std::to_string(i)] = {Level::crate(0.02F), place + vec3(0, 2, 2)};
  }
  settings.sun = Sun{{0, -1, 0}, pi};
  settings.bounces = 0;
  settings.samples = 128;
  update();
  for (int i = 0; i < 8; ++i) level.things["speck" + std::to_string(i)].at.z -= 1.95F;
  expect_partial_update();
  const FolderView updated(out);
  const FolderView whole(bake_in_layout(1));
  float worst = 0;
  for (const auto& [point, normal] : whole.points(4)) {
    if (point.y > 1) worst = std::max(worst, std::abs(updated.at(point, normal).x - whole.at(point, normal).x));
  }
  EXPECT_LT(worst, 0.005);
}

TEST_F(UpdateLight, ADoorThatShutsLeavesTheRoomBehindItBlackAndOneThatOpensLightsIt) {
  level.lamps.erase("lamp0");
  settings.volume = true;
  settings.probes = {.cell = 0.8F, .samples = 3000};
  update();
  const vec3 open = FolderView(out).at({2, 0, 0});
  const Color open_air = Volume::load(out).at({2, 1, 0}).diffuse({1, 0, 0});
  ASSERT_GT(open.x, 0.002);
  level.things["door"] = {box({-0.05F, -0.1F, 0.7F}, {0.05F, 2.1F, 1.7F}), {4, 0, 0}};
  expect_partial_update();
  const FolderView shut(out);
  for (const auto& [point, normal] : shut.points(4)) {
    if (point.x < 3.7) {
      EXPECT_LT(shut.at(point, normal).x, 0.02 * open.x);
    }
  }
  EXPECT_LT(Volume::load(out).at({2, 1, 0}).diffuse({1, 0, 0})[0], 0.02 * open_air[0]);
  level.things.erase("door");
  expect_partial_update();
  EXPECT_TRUE(near(FolderView(out).at({2, 0, 0}), open, 0.2F, 0));
  EXPECT_NEAR(Volume::load(out).at({2, 1, 0}).diffuse({1, 0, 0})[0], open_air[0], 0.3 * open_air[0]);
  expect_as_a_whole_bake();
}

TEST_F(UpdateLight, ChangesTooSmallToTraceAddUpUntilTheyAreNot) {
  settings.bounces = 0;
  settings.samples = 16;
  update();
  double traced = 0;
  for (int step = 0; step < 20; ++step) {
    level.lamps["lamp2"].candela *= 1.006F;
    traced += update().update->texel_share;
    const vec3 below{10, 0, -0.3F};
    EXPECT_TRUE(near(FolderView(out).at(below),
                     lamp_light(below, level.lamps["lamp2"].at, level.lamps["lamp2"].candela), 0.04F, 0));
  }
  // The lamp lights over a sixth of the level.
  EXPECT_LT(traced, 0.75 * 20 / 6);
}

TEST_F(UpdateLight, ThereIsNoEdgeBetweenTheOldLightAndTheNew) {
  // With no noise, the new light of a dim lamp falls below the tolerance somewhere on an even floor of many charts.
  level = {};
  for (int i = 0; i < 16; ++i)
    level.things["tile" + std::to_string(i)] = {ground(2.5F), vec3(ivec3(i % 4, 0, i / 4) * 5) - vec3(7.5F, 0, 7.5F)};
  settings.sun = Sun{{0, -1, 0}, pi};
  settings.samples = 16;
  settings.texels_per_meter = 12;
  update();
  const vec3 lamp{2, 2, 1};
  level.lamps["lamp"] = {lamp, 3};
  expect_partial_update();
  const FolderView view(out);
  double steepest = 0;
  double worst = 0;
  for (const dvec3 way : {dvec3(1, 0, 0), dvec3(0, 0, 1), dvec3(-0.6, 0, 0.8), dvec3(-0.8, 0, -0.6)}) {
    for (int step = 0; step < 90; ++step) {
      const auto missing = [&](int texel) {
        const dvec3 point = dvec3(2, 0, 1) + way * (texel / 12.0);
        return 1 + lamp_light(point, lamp, 3) - view.at(point).x;
      };
      steepest = std::max<double>(steepest, std::abs(missing(step + 1) - missing(step)));
      worst = std::max<double>(worst, missing(step));
    }
  }
  EXPECT_GT(worst, 0.005);
  EXPECT_LT(worst, 0.03);
  EXPECT_LT(steepest, worst / 3);
}

TEST_F(UpdateLight, AShadowFarLargerThanItsCasterHasNoGaps) {
  level = {.things = {{"ground", {ground(25)}}}, .lamps = {{"lamp", {{0, 20, 0}, 1000}}}};
  settings.texels_per_meter = 14;
  settings.samples = 8;
  update();
  level.things["shade"] = {sphere(0.1F), {0, 19.8F, 0}, vec3(0)};
  expect_partial_update();
  const FolderView view(out);
  for (const auto& [point, normal] : view.points(4)) {
    if (point.y < 1 && length(point) < 10.5) {
      ASSERT_LT(view.at(point).x, 0.01) << point.x << " " << point.z;
    }
  }
}

TEST_F(UpdateLight, TheSkyComesIntoAGroupThatWasBlack) {
  level.things["shell"].shape = faces_of(level.things["shell"].shape, {0, 1, 2, 4, 5});
  level.things["shutter"] = {quad({0, 1.25F, 0}, {0, 1.3F, 0}, {0, 0, 2.1F})};
  level.things["shutter"].extras["receive_lightmap"] = false;
  settings.sky = std::array{5.F, 5.F, 5.F};
  settings.sky_group = "sky";
  update();
  level.things.erase("shutter");
  EXPECT_EQ(update().update.value().afresh, "most of the light has changed");

  // All was traced, so it is the very bake that its seed gives in this layout.
  const std::vector<vec3> updated = read_squares(out, "sky");
  EXPECT_GT(std::ranges::count_if(updated, [](const vec3& light) { return light.x > 0; }), updated.size() / 2);
  const std::uint32_t seed = settings.seed++;
  update();
  EXPECT_TRUE(read_squares(bake_in_layout(seed), "sky") == updated);
}

TEST_F(UpdateLight, APanelThatIsMirroredInItsOwnPlaneOrMovedFarFromTheOriginHasChanged) {
  GltfBuilder gltf;
  gltf.add(ground(8));
  const int panel = gltf.add(overhead(0.2F, {}), gltf.material({}, 10));
  gltf.json["nodes"][panel]["translation"] = {0, 1, 0};
  gltf.wrap({{"translation", {3e5, 0, 0}}});
  settings.update = true;
  settings.sky = std::array{0.F, 0.F, 0.F};
  bake(gltf.save(temp.path()), out, settings, quiet);
  gltf.json["nodes"][panel]["translation"] = {0.05, 1, 0};
  EXPECT_EQ(bake(gltf.save(temp.path()), out, settings, quiet).update->moved.size(), 1);
  ASSERT_GT(FolderView(out).at({3e5, 0, 0.1}).x, 0.3);
  gltf.json["nodes"][panel]["scale"] = {1, -1, 1};
  bake(gltf.save(temp.path()), out, settings, quiet);
  EXPECT_EQ(FolderView(out).at({3e5, 0, 0.1}).x, 0);
}

TEST_F(UpdateLight, EveryLayerFollowsAMove) {
  level.lamps["lamp1"].extras["mobility"] = "stationary";
  for (int i = 0; i < 6; ++i)
    level.lamps["dim" + std::to_string(i)] = {{4 * i + 3, 1.5F, 0}, 0.01F, {{"group", "dim"}}};
  level.things["crate1"].at.y = 0.6F;
  settings.ao = 0.8F;
  settings.directional = Directional::dominant;
  update();
  level.things["crate1"].at += vec3(1.3F, 0, 0.4F);
  expect_partial_update();
  expect_as_a_whole_bake("dim");
  const StoredBake whole(temp.path() / "whole1");
  for (const char* layer : {"shadowmask", "ao"}) {
    const auto codes = [&](const StoredBake& bake) {
      return bake.read(bake.manifest["lightmaps"][0]["files"][layer],
                       [](const SharedBytes& bytes) { return decode_texture(bytes).value().pixels; });
    };
    const auto [got, wanted] = std::pair(codes(StoredBake(out)), codes(whole));
    const Image<std::uint32_t> charts = read_chart_exr(
        out / "charts_0.exr",
        {whole.manifest["lightmaps"][0]["width"].get<int>(), whole.manifest["lightmaps"][0]["height"].get<int>()});
    int wrong = 0;
    for (std::size_t i = 0; i < got.size(); ++i)
      wrong += charts.pixels[i] != no_index && std::abs(got[i].x - wanted[i].x) > 48 ? 1 : 0;
    EXPECT_LE(wrong, 2) << layer;
  }
}

TEST_F(UpdateLight, EachLevelOfDetailIsUpdated) {
  level.things["stand_LOD0"] = {box({-0.5F, 0, -0.5F}, {0.5F, 0.4F, 0.5F}), {10, 0, 0}};
  level.things["stand_LOD1"] = {box({-0.5F, 0, -0.5F}, {0.5F, 0.41F, 0.5F}), {10, 0, 0}};
  update();
  ASSERT_THAT(StoredBake(out).manifest["surfaces"].dump(), testing::HasSubstr("\"lod\":1"));
  level.things["crate2"].at = {10, 1, 0};
  expect_partial_update();
  expect_as_a_whole_bake();
}

void edit_at_random(Level& level, int number, std::mt19937& random) {
  const auto between = [&](float low, float high) {
    return low + (high - low) * static_cast<float>(random() % 1000) / 1000;
  };
  const auto place = [&](float height) {
    const auto room = static_cast<float>(random() % 8);
    return vec3{room * Level::room_width + between(0.7F, 3.3F), height, between(-1.4F, 1.4F)};
  };
  std::vector<std::string> props;
  for (const auto& [name, thing] : level.things) {
    if (name != "shell" && !name.starts_with("wall")) props.push_back(name);
  }
  const std::string chosen = props[random() % props.size()];
  Level::Thing& prop = level.things[chosen];
  Level::Lamp& lamp = std::next(level.lamps.begin(), static_cast<int>(random() % level.lamps.size()))->second;
  const std::string name = "new" + std::to_string(number);
  const std::array<std::function<void()>, 12> edits{
      [&] { prop.at = place(0); },
      [&] { prop.yaw += between(0.1F, 1); },
      [&] {
        level.things[name] = {Level::crate(between(0.1F, 0.4F)), place(between(0, 1))};
      },
      [&] { level.things.erase(chosen); },
      [&] {
        prop.shape = box({-0.3F, 0, -0.1F}, {0.3F, between(0.3F, 1.5F), 0.1F});
      },
      [&] {
        prop.albedo = {between(0, 0.9F), between(0, 0.9F), between(0, 0.9F)};
      },
      [&] { lamp.candela *= between(0.3F, 2); },
      [&] {
        lamp.at += vec3{between(-0.4F, 0.4F), 0, between(-0.4F, 0.4F)};
      },
      [&] { prop.emission = prop.emission > 0 ? 0 : between(0.5F, 2); },
      [&] {
        level.lamps[name] = {place(2.2F), between(0.2F, 2)};
      },
      [&] {
        level.things[name] = {quad({}, {0.6F, 0, 0}, {0, 0.5F, 0}), place(1), {0.2F, 0.8F, 0.3F}, between(0, 3)};
        level.things[name].material = {{"doubleSided", true},
                                       {"extensions", {{"KHR_materials_transmission", {{"transmissionFactor", 0.8}}}}}};
      },
      [&] { prop.extras["receive_lightmap"] = !prop.extras.value("receive_lightmap", true); }};
  edits.at(random() % edits.size())();
}

class RandomEdits : public testing::TestWithParam<unsigned>, protected UpdatedLevel {};

TEST_P(RandomEdits, LeaveTheLightOfAFreshBake) {
  level = Level::rooms(8);
  settings.texels_per_meter = 6;
  settings.volume = true;
  settings.probes.cell = 0.8F;
  update();
  std::mt19937 random(GetParam());
  int partial = 0;
  for (int number = 1; number <= 20; ++number) {
    SCOPED_TRACE(number);
    edit_at_random(level, number, random);
    partial += update(random()).update->afresh.empty() ? 1 : 0;
    if (number % 10 == 0) expect_as_a_whole_bake();
  }
  EXPECT_EQ(partial, 20);
  const std::filesystem::path reference = bake_cold(9, 768);
  // One fresh bake's error differs from the next by a tenth.
  dvec2 fresh = error_against(bake_cold(0), reference) / 4.0;
  for (const char* whole : {"whole1", "whole2", "whole3"}) fresh += error_against(temp.path() / whole, reference) / 4.0;
  const dvec2 updated = error_against(out, reference);
  EXPECT_LT(updated.x, 1.15 * fresh.x);
  EXPECT_LT(updated.y, 1.15 * fresh.y);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomEdits, testing::Values(1, 2, 3, 4));

class UpdateOnDevice : public OnDevice, protected UpdatedLevel {};

TEST_P(UpdateOnDevice, GivesRoughLightAndThenThatOfTheCpu) {
  level = Level::rooms(4);
  settings.samples = 24;
  settings.texels_per_meter = 4;
  settings.volume = true;
  settings.probes = {.cell = 1, .samples = 48};
  settings.update = true;
  std::vector<bool> is_rough;
  Watch watch{[](const auto&) {},
              [&](const Summary&) { is_rough.push_back(StoredBake(out).manifest.contains("rough")); }};
  bake_watched(level.save(temp.path()), out, settings, watch, quiet);
  watch.device = open();
  level.things["crate0"].at = {2, 0.8F, 0};
  level.things["more"] = {Level::crate(), {1, 0, 1}};
  const Summary summary = bake_watched(level.save(temp.path()), out, settings, watch, quiet);
  EXPECT_EQ(summary.device.name, watch.device->info().name);
  EXPECT_LT(summary.update->texel_share, 0.6);
  EXPECT_THAT(is_rough, testing::ElementsAre(true, true));
  EXPECT_FALSE(StoredBake(out).manifest.contains("rough"));

  settings.update = false;
  const std::filesystem::path reference = bake_cold(1, 512);
  EXPECT_TRUE(near(FolderView(out).at({2, 0, 0}), FolderView(reference).at({2, 0, 0}), 0.15F));
  const dvec2 fresh = error_against(bake_cold(2), reference);
  EXPECT_TRUE(all(lessThan(error_against(out, reference), 1.3 * fresh)));
}

INSTANTIATE_TEST_SUITE_P(Devices, UpdateOnDevice, all_targets, target_name);

}  // namespace
}  // namespace lightkiln::test

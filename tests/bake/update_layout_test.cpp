#include "bake/updated_level.hpp"

namespace lightkiln::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class UpdateLayout : public testing::Test, protected UpdatedLevel {
 protected:
  UpdateLayout() { settings.samples = 16; }
};

TEST_F(UpdateLayout, ObjectsThatKeepTheirShapeKeepTheirTexelsInAnyOrder) {
  for (const bool has_budget : {false, true}) {
    level = Level::rooms(6);
    if (has_budget) settings.texels_per_meter.reset();
    settings.atlas_size = 160;
    update();
    auto before = FolderView(out).places();

    level.things["crate0"].at.z += 0.7F;
    level.things["crate0"].yaw = 1;
    level.things.erase("crate1");
    level.things["crate2"].shape = Level::crate(0.35F);
    level.things["crate3"].albedo = {0.6F, 0.5F, 0.5F};
    level.things["ball"] = {sphere(0.2F), {3, 0.2F, -1}};
    level.lamps["lamp5"].candela *= 1.01F;
    const UpdateSummary done = update(7).update.value();
    EXPECT_THAT(done.afresh, IsEmpty());
    EXPECT_THAT(done.moved, ElementsAre("crate0"));
    EXPECT_THAT(done.removed, ElementsAre("crate1"));
    EXPECT_THAT(done.reshaped, ElementsAre("crate2"));
    EXPECT_THAT(done.restyled, ElementsAre("crate3"));
    EXPECT_THAT(done.added, ElementsAre("ball"));
    EXPECT_THAT(done.lights, ElementsAre("lamp5"));

    auto after = FolderView(out).places();
    for (const char* name : {"crate1", "crate2", "ball"}) {
      before.erase(name);
      after.erase(name);
    }
    EXPECT_EQ(after, before);
  }
}

TEST_F(UpdateLayout, AnObjectWhoseVerticesWereMovedKeepsItsTexels) {
  update();
  const auto before = FolderView(out).places();
  for (vec3& corner : level.things["crate2"].shape) corner = vec3(corner.z + 1, corner.y, -corner.x);
  EXPECT_THAT(update().update->moved, ElementsAre("crate2"));
  EXPECT_EQ(FolderView(out).places(), before);
}

TEST_F(UpdateLayout, AnotherOrderOfTheNodesTracesNothing) {
  settings.volume = true;
  for (auto& entry : level.things) entry.second.material["doubleSided"] = true;
  level.things["screen"] = {
      quad({6, 1, -1}, {0.5F, 0, 0}, {0, 0.5F, 0}), {}, vec3(0.5F), 0, 0, {{"doubleSided", true}}};
  update();
  auto before = hashes();
  EXPECT_EQ(update(3).rays, 0);
  auto after = hashes();
  EXPECT_NE(after.extract("scene.glb").mapped(), before.extract("scene.glb").mapped());
  EXPECT_EQ(after, before);
}

TEST_F(UpdateLayout, PagesAndChunksThatDidNotChangeKeepTheirBytesAndTheirDates) {
  // Rooms with no doors, each a node of its own, and so on pages of its own.
  level = {};
  for (int i = 0; i < 4; ++i) {
    const auto x = 8.F * static_cast<float>(i);
    level.things["room" + std::to_string(i)] = {room(), {x, 0, 0}};
    level.lamps["lamp" + std::to_string(i)] = {{x, 2, 0}};
  }
  settings.atlas_size = 92;
  settings.page_array = true;
  settings.volume = true;
  settings.probes.chunk = 8;
  settings.encode.formats = {"rgbm", "bc6h"};
  update();
  const auto before = hashes();
  const auto date = std::filesystem::last_write_time(out / "lightmap_0.exr");
  level.lamps["lamp3"].candela *= 1.2F;
  update();

  const auto places = FolderView(out).places();
  const std::string page = fmt::format("lightmap_{}", places.at("room3")[0].z);
  ASSERT_NE(page, "lightmap_0");
  std::set<std::string> chunks;
  for (const auto& [name, hash] : hashes()) {
    if (name.starts_with("lightmap_") || name.starts_with("charts_")) {
      EXPECT_EQ(hash != before.at(name), name.starts_with(page)) << name;
    }
    if (name.starts_with("volume_chunk") && hash != before.at(name)) chunks.insert(name.substr(0, name.find('_', 8)));
  }
  EXPECT_EQ(std::filesystem::last_write_time(out / "lightmap_0.exr"), date);
  // The room lies across four of them.
  EXPECT_THAT(chunks.size(), testing::AllOf(testing::Gt(0), testing::Le(4)));
  EXPECT_GT(read_summary(out).volume->chunks.size(), 8);
}

TEST_F(UpdateLayout, NewObjectsShareNoBlockAndNoTexelOfAMipLevelWithOthers) {
  settings.mip_levels = 1;
  settings.block_align = 6;
  level.things["slab"] = {box({-1, 0, -1}, {1, 0.1F, 1}), {10, 1.2F, 0}};
  update();
  level.things.erase("slab");
  for (int i = 0; i < 12; ++i) {
    const auto size = 0.1F + 0.02F * static_cast<float>(i);
    level.things["new" + std::to_string(i)] = {Level::crate(size), {1.5F + 1.9F * static_cast<float>(i), 1, -1.3F}};
    if (i % 4 == 3) update();
  }
  const StoredBake stored(out);
  EXPECT_LE(stored.manifest["lightmaps"].size(), 2);
  for (const OrderedJson& page : stored.manifest["lightmaps"]) {
    const Image<std::uint32_t> charts =
        read_chart_exr(stored.path_of(page["files"]["charts"]), {page["width"].get<int>(), page["height"].get<int>()});
    std::map<std::pair<int, int>, std::set<std::uint32_t>> blocks;
    for (int at = 0; at < std::ssize(charts.pixels); ++at) {
      if (charts.pixels[at] != no_index)
        blocks[{at % charts.width / 6, at / charts.width / 6}].insert(charts.pixels[at]);
    }
    for (const auto& block : blocks) ASSERT_EQ(block.second.size(), 1);
  }
  // Their UVs lead to their own light: the top of each faces a lamp, and its bottom does not.
  const FolderView updated(out);
  const FolderView cold(bake_cold(1, 64));
  for (const auto& [name, thing] : level.things) {
    if (!name.starts_with("new")) continue;
    const vec3 top = thing.at + up * std::ranges::max(thing.shape, {}, [](const vec3& corner) { return corner.y; }).y;
    EXPECT_TRUE(near(updated.at(top), cold.at(top), 0.2F)) << name;
    EXPECT_TRUE(near(updated.at(thing.at, -up), cold.at(thing.at, -up), 0.2F)) << name;
  }
}

TEST_F(UpdateLayout, ANodeOfAnArrayGoesWholeToThePageOfItsReshapedPart) {
  settings.atlas_size = 64;
  settings.page_array = true;
  settings.update = true;
  const auto pages_of_stall = [&](float roof) {
    GltfBuilder gltf;
    gltf.add(ground(3));
    const int stall = gltf.mesh(Level::crate());
    const int top = gltf.mesh(quad({0, 1, 0}, {0, 0, roof}, {roof, 0, 0}));
    gltf.json["meshes"][stall]["primitives"].push_back(Json(gltf.json["meshes"][top]["primitives"][0]));
    gltf.node({{"mesh", stall}});
    EXPECT_THAT(bake(gltf.save(temp.path()), out, settings, quiet).warnings, IsEmpty());
    const OrderedJson surfaces = StoredBake(out).manifest["surfaces"];
    std::vector<int> pages;
    for (const OrderedJson& surface : surfaces) {
      if (surface["node"] == 1) pages.push_back(surface["lightmap"]);
    }
    return pages;
  };
  ASSERT_THAT(pages_of_stall(0.2F), ElementsAre(0, 0));
  EXPECT_THAT(pages_of_stall(2), ElementsAre(1, 1));
  EXPECT_TRUE(read_summary(out).update->kept_layout);
}

TEST_F(UpdateLayout, ANewPageIsWarnedOfOnlyBeyondABudgetThatWasGiven) {
  settings.texels_per_meter.reset();
  settings.atlas_size = 128;
  for (const bool is_given : {false, true}) {
    if (is_given) settings.lightmap_pages = 1;
    std::filesystem::remove_all(out);
    level.things.erase("yard");
    ASSERT_THAT(update().warnings, IsEmpty());
    level.things["yard"] = {ground(4), {12, 0, 8}};
    const Summary summary = update();
    ASSERT_EQ(StoredBake(out).manifest["lightmaps"].size(), 2);
    EXPECT_THAT(summary.warnings, testing::Contains(HasSubstr("beyond the lightmaps' budget")).Times(is_given ? 1 : 0));
  }
}

TEST_F(UpdateLayout, CopiesStillDeriveTheirUvsOnceTheirSourceIsGone) {
  GltfBuilder gltf;
  gltf.add(ground(6));
  const int mesh = gltf.mesh(Level::crate());
  for (int i = 0; i < 4; ++i)
    gltf.node({{"mesh", mesh}, {"translation", {2 * i - 3, 0, 0}}, {"name", std::to_string(i)}});
  settings.update = true;
  bake(gltf.save(temp.path()), out, settings, quiet);
  gltf.json["nodes"][1].erase("mesh");
  ASSERT_TRUE(bake(gltf.save(temp.path()), out, settings, quiet).update->kept_layout);

  const auto places = FolderView(out).places();
  const OrderedJson surfaces = StoredBake(out).manifest["surfaces"];
  ASSERT_EQ(surfaces.size(), 4);
  for (int i = 1; i < 4; ++i) {
    const OrderedJson& own = surfaces[i];
    EXPECT_EQ(own["uv_source"], 1);
    const vec2 derived = vec2(places.at("1")[5]) * vec2(own["scale"][0].get<float>(), own["scale"][1].get<float>()) +
                         vec2(own["offset"][0].get<float>(), own["offset"][1].get<float>());
    EXPECT_LT(distance(derived, vec2(places.at(std::to_string(i))[5])), 1e-6);
  }
}

TEST_F(UpdateLayout, ItBakesAfreshAndSaysWhy) {
  const auto expect_afresh = [&](const std::string& why, bool keeps_layout) {
    const UpdateSummary done = update().update.value();
    EXPECT_THAT(done.afresh, HasSubstr(why));
    EXPECT_EQ(done.kept_layout, keeps_layout) << why;
    EXPECT_EQ(done.texel_share, 1);
    EXPECT_EQ(read_summary(out).update->afresh, done.afresh);
  };
  expect_afresh("no bake", false);
  for (auto& entry : level.lamps) entry.second.candela *= 2;
  expect_afresh("most of the light", true);
  settings.sky = std::array{1.F, 1.F, 1.F};
  expect_afresh("the sky", true);
  level.things["dome"] = {flipped(sphere(500)), {}, vec3(0), 0, 1, Json::object(), {{"receive_lightmap", false}}};
  expect_afresh("too much of the scene", true);
  level.things.erase("dome");
  settings.samples = 8;
  expect_afresh("options of the light", true);
  level.lamps["lamp0"].extras["group"] = "own";
  expect_afresh("light groups", true);
  settings.texels_per_meter = 5;
  expect_afresh("options of the layout", false);
  for (auto& entry : level.things) entry.second.shape = entry.second.shape + ground(0.1F);
  expect_afresh("most of the surfaces", false);

  level.lamps["lamp0"].candela *= 2;
  for (const auto& entry : std::filesystem::directory_iterator(out / ".lightkiln-cache"))
    std::filesystem::resize_file(entry, entry.file_size() / 2);
  expect_afresh("damaged", false);

  // As release 0.1 left it.
  OrderedJson manifest = StoredBake(out).manifest;
  manifest.erase("record");
  temp.write("out/manifest.json", manifest.dump());
  level.lamps["lamp0"].candela *= 2;
  expect_afresh("kept too little", false);
}

TEST_F(UpdateLayout, ItGoesOnFromAMergeAndFromABakeThatItsCacheServed) {
  settings.volume = true;
  const std::filesystem::path scene = level.save(temp.path());
  std::vector<std::filesystem::path> parts;
  for (int i = 0; i < 2; ++i) {
    Settings part = settings;
    part.shard = Shard{i, 2};
    bake(scene, parts.emplace_back(temp.path() / std::to_string(i)), part, quiet);
  }
  merge(parts, out, quiet);
  level.things["crate1"].at.x += 1;
  EXPECT_LT(update().update->texel_share, 0.3);

  // Blocks move the charts after they are traced, and the radiance cache must follow.
  bake(scene, out, settings, quiet);
  settings.encode.formats = {"bc6h"};
  ASSERT_EQ(bake(scene, out, settings, quiet).rays, 0);
  level.lamps["lamp1"].candela *= 3;
  EXPECT_LT(update().update->texel_share, 0.6);
  expect_as_a_whole_bake();
}

TEST_F(UpdateLayout, ABakeAfterUpdatesHasTheBytesOfAColdOneAndTheCacheDoesNotGrow) {
  for (const bool is_shared : {false, true}) {
    if (is_shared) settings.cache_dir = temp.path() / "shared";
    const auto entries = [&] {
      const std::filesystem::directory_iterator all(settings.cache_dir.value_or(out / ".lightkiln-cache"));
      return std::distance(begin(all), end(all));
    };
    std::vector<std::ptrdiff_t> counts;
    for (int i = 0; i < 4; ++i) {
      level.things["crate1"].at.z += 0.1F;
      update();
      counts.push_back(entries());
    }
    EXPECT_EQ(counts[3], counts[1]);
    EXPECT_TRUE(update().unchanged);
  }
  EXPECT_FALSE(bake(temp.path() / "input.gltf", out, settings, quiet).unchanged);
  EXPECT_EQ(StoredBake(out).manifest["contents"], StoredBake(bake_cold(0)).manifest["contents"]);
}

}  // namespace
}  // namespace lightkiln::test

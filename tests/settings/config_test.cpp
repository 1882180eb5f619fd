#include "settings/config.hpp"

#include <gmock/gmock.h>

#include "lightkiln/error.hpp"
#include "settings/settings.hpp"
#include "support/gltf_builder.hpp"

namespace lightkiln::test {
namespace {

using testing::HasSubstr;

class Config : public testing::Test {
 protected:
  Settings read(std::string_view text) { return read_config(folder.write("bake.json", text)); }

  std::string complaint(std::string_view text) {
    try {
      read(text);
    } catch (const Error& error) {
      EXPECT_EQ(error.failure(), Failure::usage);
      EXPECT_THAT(error.what(), HasSubstr("bake.json"));
      return error.what();
    }
    return "accepted";
  }

  TempFolder folder;
};

TEST_F(Config, TakesOptionsByNameWithPathsFromItsFolder) {
  const Settings settings =
      read(R"({"samples": 9, "no-denoise": true, "volume": false, "sun": [0, -1, 0.5, 3], "sky": "day.hdr",
      "texels-per-meter": "2.5", "tracer": "ray-query", "nodes": {"lawn": {"density_scale": 0.1, "mobility": "movable"}}})");
  EXPECT_EQ(settings.samples, 9);
  EXPECT_EQ(settings.denoise, false);
  EXPECT_FALSE(settings.volume);
  EXPECT_THAT(settings.sun->direction, testing::ElementsAre(0, -1, 0.5F));
  EXPECT_EQ(settings.sun->lux, 3);
  EXPECT_EQ(std::get<std::filesystem::path>(*settings.sky), folder.path() / "day.hdr");
  EXPECT_EQ(settings.texels_per_meter, 2.5F);
  EXPECT_EQ(settings.tracer, Tracer::ray_query);
  EXPECT_EQ(settings.nodes.at("lawn").density_scale, 0.1F);
  EXPECT_EQ(settings.nodes.at("lawn").mobility, Mobility::movable);
}

TEST_F(Config, IsReadAsPeopleSaveIt) {
  const auto expect_read = [&](std::string_view text) {
    const Settings settings = read(text);
    EXPECT_EQ(settings.samples, 9);
    EXPECT_TRUE(settings.nodes.contains("é🌞 //,}"));
  };
  expect_read("\xEF\xBB\xBF// a \"note\"\r\n{\"samples\": 9, /* , */ \"nodes\": {\"é🌞 //,}\": {},}, // last\r\n}\r\n");
  const std::u16string wide = u"\uFEFF{\"samples\": 9, \"nodes\": {\"é🌞 //,}\": {}}}";
  for (const bool big_endian : {false, true}) {
    std::string bytes;
    for (const char16_t unit : wide)
      bytes += {static_cast<char>(big_endian ? unit >> 8U : unit), static_cast<char>(big_endian ? unit : unit >> 8U)};
    expect_read(bytes);
    expect_read(bytes.substr(2));
  }
}

TEST_F(Config, MistakesAreNamedWithTheirRemedy) {
  EXPECT_THAT(complaint(R"({"sampels": 9})"), HasSubstr(R"(nearest known key is "samples")"));
  EXPECT_THAT(complaint(R"({"nodes": {"a": {"density": 9}}})"), HasSubstr("density_scale"));
  EXPECT_THAT(complaint(R"({"samples": 1.5})"), HasSubstr("a whole number from 1"));
  EXPECT_THAT(complaint(R"({"texels-per-meter": "1,5"})"), HasSubstr("a point for decimals"));
  EXPECT_THAT(complaint(R"({"sky": [1, 2]})"), HasSubstr("R,G,B"));
  EXPECT_THAT(complaint(R"({"sun": [0, 0, 0, 1]})"), HasSubstr("direction"));
  EXPECT_THAT(complaint(R"({"quality": "best"})"), HasSubstr("draft, standard, final, reference"));
  EXPECT_THAT(complaint(R"({"seed": 1, "seed": 2})"), HasSubstr("twice"));
  EXPECT_THAT(complaint("{\n/* one\ntwo */\n\"seed\" 1}"), HasSubstr("line 4"));
  EXPECT_THAT(complaint(std::string(100000, '[')), HasSubstr("nested"));
}

TEST_F(Config, ComesBackFromTheManifestsSettings) {
  const Settings settings{.seed = 4000000000U,
                          .texels_per_meter = 1e-3F,
                          .sky = std::array{0.1F, 2.F, 3e10F},
                          .nodes = {{"a", {Mobility::fixed, 2}}}};
  const Settings again = read(to_config(settings).dump());
  EXPECT_EQ(again.seed, settings.seed);
  EXPECT_EQ(again.texels_per_meter, settings.texels_per_meter);
  EXPECT_EQ(again.sky, settings.sky);
  EXPECT_EQ(again.nodes.at("a").mobility, Mobility::fixed);
}

TEST(Settings, PresetsFillOnlyWhatIsOpenAndTheLibraryRefusesWhatFlagsWould) {
  const Settings settings = with_preset({.quality = Quality::reference, .bounces = 1});
  EXPECT_EQ(settings.samples, 4096);
  EXPECT_EQ(settings.bounces, 1);
  EXPECT_EQ(settings.denoise, false);
  EXPECT_NO_THROW(validate(settings));
  EXPECT_THROW(validate({.samples = 0}), Error);
  EXPECT_THROW(validate({.texels_per_meter = std::numeric_limits<float>::quiet_NaN()}), Error);
}

}  // namespace
}  // namespace lightkiln::test

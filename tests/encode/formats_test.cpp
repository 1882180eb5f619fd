#include <gmock/gmock.h>

#include <random>
#include <set>

#include "encode/codecs.hpp"
#include "encode/encode_page.hpp"
#include "encode/encodings.hpp"
#include "encode/floats.hpp"
#include "encode/mips.hpp"
#include "settings/options.hpp"
#include "support/devices.hpp"
#include "support/shader_runner.hpp"

namespace lightkiln::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// Daylight over four stops with a hard shadow, a black chart, and an unused gutter full of rubbish between them.
struct Page {
  Image<vec3> light{64, 64};
  Image<std::uint32_t> owners{64, 64};

  Page() {
    for (int y = 0; y < 64; ++y) {
      for (int x = 0; x < 64; ++x) {
        const vec3 lit =
            vec3(9000, 8000, 6000 + 30 * x) * std::exp2(static_cast<float>(-y) / 20) * (x + y / 3 < 18 ? 0.5F : 1);
        owners.at(x, y) = x >= 4 && x < 34 ? 0 : x >= 48 && x < 60 ? 1 : no_index;
        light.at(x, y) = owners.at(x, y) == 0   ? lit
                         : owners.at(x, y) == 1 ? vec3(0)
                                                : vec3(1e6F * static_cast<float>((x * 7 + y) % 3));
      }
    }
  }

  [[nodiscard]] PageView view() const { return {&light, &owners}; }
  [[nodiscard]] Exposure exposure(const Format& format) const {
    return choose_exposure(format, std::array{view()}, {});
  }

  /// The mean relative error of the bright chart. The black one must be black.
  [[nodiscard]] float error_of(const std::vector<vec3>& decoded) const {
    float sum = 0;
    float brightest_black = 0;
    for (std::size_t i = 0; i < decoded.size(); ++i) {
      if (owners.pixels[i] == 0) sum += relative_error(decoded[i], light.pixels[i], 0);
      if (owners.pixels[i] == 1) brightest_black = std::max(brightest_black, length(decoded[i]));
    }
    EXPECT_EQ(brightest_black, 0);
    return sum / (30 * 64);
  }
};

std::vector<vec4> texel_centres(const ivec2& size) {
  std::vector<vec4> uvs;
  for (int i = 0; i < size.x * size.y; ++i)
    uvs.emplace_back((vec2(ivec2(i % size.x, i / size.x)) + 0.5F) / vec2(size), 0, 0);
  return uvs;
}

std::optional<std::vector<vec4>> sample(const GpuTexture& texture, const std::string& expression, const char* driver) {
  return run_shader(
      "#include \"lightkiln_lightmap.glsl\"\nlayout(binding = 1) uniform sampler2D page;\n"
      "vec4 run(vec4 uv) { vec4 texel = textureLod(page, uv.xy, 0.0); return " +
          expression + "; }",
      {{traits_of(texture.storage).vulkan[texture.srgb ? 1 : 0], texture.size, texture.levels[0], false}},
      texel_centres(texture.size), driver);
}

float allowed_error(const Format& format) {
  if (traits_of(format.storage).block == 1) return format.encoding == Encoding::dldr ? 0.006F : 0.004F;
  if (format.encoding == Encoding::linear) return 0.015F;
  return format.storage == Storage::pvrtc || format.storage == Storage::etc1 ? 0.06F : 0.04F;
}

class EveryFormat : public testing::TestWithParam<std::string_view> {};
INSTANTIATE_TEST_SUITE_P(, EveryFormat, testing::ValuesIn(format_names.begin() + 1, format_names.end()),
                         [](const auto& test) {
                           std::string name(test.param);
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST_P(EveryFormat, KeepsDaylightAndBlackAndReportsItsError) {
  const Page page;
  const Format format = format_named(GetParam(), ColorSpace::linear);
  const Exposure exposure = page.exposure(format);
  float fast_error = 0;
  for (const Effort effort : {Effort::fast, Effort::best}) {
    const EncodedPage encoded = encode_page(format, page.view(), exposure, effort, effort == Effort::fast);
    std::vector<vec3> decoded = decode_page(format, encoded.texture).pixels;
    for (vec3& light : decoded) light *= exposure.scale;
    const float error = page.error_of(decoded);
    EXPECT_LT(error, effort == Effort::fast ? allowed_error(format) : 1.05F * fast_error);
    EXPECT_NEAR(encoded.error.relative / (30 * 64), error, 0.02 * error);
    EXPECT_EQ(encoded.texture.levels.size(), effort == Effort::fast ? 7 : 1);
    fast_error = error;
  }
}

TEST_P(EveryFormat, IsSampledByVulkanDriversAndDecodedByTheShaderThatUsersCopy) {
  const Page page;
  for (const ColorSpace space : {ColorSpace::linear, ColorSpace::gamma}) {
    const Format format = format_named(GetParam(), space);
    if (const std::uint32_t number = traits_of(format.storage).vulkan[0]; number == 0 || number > 1000)
      GTEST_SKIP() << "no software driver samples it";
    const bool in_gamma =
        space == ColorSpace::gamma && (format.encoding == Encoding::rgbm || format.encoding == Encoding::dldr);
    if (space == ColorSpace::gamma && !in_gamma) continue;
    const Exposure exposure = page.exposure(format);
    const GpuTexture texture =
        read_ktx2(write_ktx2(encode_page(format, page.view(), exposure, Effort::fast, false).texture, true));
    const std::string call = fmt::format("lk_decode_{}{}(texel, {:e})",
                                         std::array{"float", "rgbm", "dldr", "rgbd"}[static_cast<int>(format.encoding)],
                                         in_gamma ? "_gamma" : "", exposure.scale);
    int drivers = 0;
    for (const char* driver : {static_cast<const char*>(nullptr), swiftshader_icd}) {
      const auto sampled =
          sample(texture, fmt::format("vec4(pow({}, vec3({})), 1.0)", call, in_gamma ? 2.2 : 1), driver);
      if (!sampled) continue;
      ++drivers;
      // A driver's own sRGB curve and rounding add a little.
      EXPECT_LT(page.error_of({sampled->begin(), sampled->end()}), allowed_error(format) + 0.004F);
    }
    EXPECT_GT(drivers, 0);
  }
}

TEST(Bc6h, AnyBitsOfEveryModeDecodeAsDriversDecodeThem) {
  std::mt19937 random(1);
  std::vector<std::uint32_t> words(std::size_t{4} * 32 * 32);
  std::ranges::generate(words, std::ref(random));
  const GpuTexture texture = texture_from(Storage::bc6h, {128, 128, 0}, words);
  const Image<vec4> ours = decompress(Storage::bc6h, false, texture.levels[0], {128, 128});
  const std::vector<vec4> theirs = sample(texture, "texel", swiftshader_icd).value_or(std::vector<vec4>{});
  ASSERT_EQ(theirs.size(), ours.pixels.size());
  for (std::size_t i = 0; i < theirs.size(); ++i)
    ASSERT_LE(distance(vec3(theirs[i]), vec3(ours.pixels[i])), 2e-3F * length(vec3(theirs[i])) + 1e-4F) << i;
}

TEST(Bc6h, TheEncoderUsesAllFourteenModes) {
  std::mt19937 random(2);
  std::uniform_real_distribution<float> unit(-1, 1);
  std::set<std::uint64_t> modes;
  for (int i = 0; i < 3000; ++i) {
    Block block{.effort = Effort::best};
    block.used.fill(true);
    const vec3 spread = std::exp2(7 * unit(random) - 4) * exp2(vec3(unit(random), unit(random), unit(random)));
    const std::array<vec3, 2> axes{spread * unit(random), spread * vec3(unit(random), unit(random), unit(random))};
    for (int k = 0; k < 16; ++k) block.values[k] = {exp2(axes[i % 2 == 0 ? 0 : k / 8] * unit(random)) * 1.3F, 1};
    const std::uint64_t bits = encode_bc6h(block)[0];
    modes.insert(bits & ((bits & 2U) == 0 ? 3U : 31U));
  }
  EXPECT_THAT(modes, testing::SizeIs(14));
}

TEST(Encodings, MatchThePublishedConstants) {
  EXPECT_EQ(to_rgb9e5(vec3(1)), 0x84020100);
  EXPECT_EQ(from_rgb9e5(to_rgb9e5(vec3(1e9F))), vec3(65408));
  const auto decoded = [](const char* name, ColorSpace space, const vec4& texel) {
    return decode_light(format_named(name, space), texel).x;
  };
  EXPECT_NEAR(decoded("rgbm", ColorSpace::linear, vec4(0.5F)), 0.214041 * std::pow(0.5, 2.2) * 34.493242, 1e-4);
  EXPECT_NEAR(decoded("rgbm", ColorSpace::gamma, vec4(0.5F)), std::pow(0.25 * 5, 2.2), 1e-4);
  EXPECT_NEAR(decoded("dldr", ColorSpace::linear, vec4(1)), 4.59482, 1e-4);
  EXPECT_EQ(least_multiplier(format_named("rgbm-astc-6x6", ColorSpace::linear), vec3(1e-3F)), 32.F / 255);
}

TEST(Encodings, AFixedExposureClipsAndSaysHowMuch) {
  const Page page;
  const Format format = format_named("rgbm", ColorSpace::linear);
  const Exposure plain = choose_exposure(format, std::array{page.view()}, 1);
  EXPECT_EQ(plain.scale, 1);
  EXPECT_EQ(encode_page(format, page.view(), plain, Effort::fast, false).error.clipped, 30 * 64);
}

TEST(Mips, NoTexelMixesTwoCharts) {
  MipLevel level{{2, 2, vec3(1)}, {2, 2, 7}};
  level.light.pixels = {vec3(1), vec3(3), vec3(100), vec3(1000)};
  level.owners.pixels = {7, 7, 8, no_index};
  EXPECT_EQ(next_level(level).light.pixels, std::vector{vec3(2)});
}

TEST(Platforms, FollowUnitysTable) {
  const auto row = [](const char* platform) {
    std::string names;
    for (const auto quality : {EncodingQuality::low, EncodingQuality::normal, EncodingQuality::high})
      names += std::string(choose_formats({.platform = platform, .encoding_quality = quality}).at(0).name) + " ";
    return names;
  };
  EXPECT_EQ(row("desktop"), "rgbm-bc3 rgbm-bc3 bc6h ");
  EXPECT_EQ(row("tvos"), "dldr-astc-6x6 rgbm-astc-6x6 rgb9e5 ");
  EXPECT_EQ(row("ios-pvrtc"), "dldr-pvrtc rgbm-etc2 rgb9e5 ");
  EXPECT_EQ(row("android-astc"), "dldr-astc-6x6 rgbm-astc-6x6 astc-hdr-6x6 ");
  EXPECT_EQ(row("openharmony-etc2"), "dldr-etc2 rgbm-etc2 astc-hdr-6x6 ");
  EXPECT_EQ(row("android-etc"), "dldr-etc1 rgbm-etc2 astc-hdr-6x6 ");
  EXPECT_THAT([&] { row("webgl"); }, ThrowsMessage<Error>(HasSubstr("low or normal")));
  EXPECT_THAT([] { choose_formats({.formats = {"dldr-etc2"}, .container = Container::dds}); },
              ThrowsMessage<Error>(HasSubstr("bc6h, rgbm-bc3")));
  EXPECT_EQ(choose_formats({.formats = {"rgb9e5"}, .rgbm_fallback = true}).back().name, "rgbm");
}

}  // namespace
}  // namespace lightkiln::test

#include "encode/formats.hpp"

#include <algorithm>
#include <numeric>

#include "encode/codecs.hpp"
#include "settings/options.hpp"

namespace lightkiln {
namespace {

using enum Encoding;

constexpr auto all_formats = std::to_array<Format>({
    {"rgbm", rgbm, Storage::rgba8},
    {"dldr", dldr, Storage::rgba8},
    {"rgbd", rgbd, Storage::rgba8},
    {"hdr", linear, Storage::rgbe},
    {"half", linear, Storage::rgba16f},
    {"rgb9e5", linear, Storage::rgb9e5},
    {"bc6h", linear, Storage::bc6h},
    {"astc-hdr-4x4", linear, Storage::astc_hdr_4x4},
    {"astc-hdr-6x6", linear, Storage::astc_hdr_6x6},
    {"rgbm-bc3", rgbm, Storage::bc3},
    {"rgbm-astc-4x4", rgbm, Storage::astc_4x4},
    {"rgbm-astc-6x6", rgbm, Storage::astc_6x6},
    {"rgbm-etc2", rgbm, Storage::etc2_alpha},
    {"dldr-bc3", dldr, Storage::bc3},
    {"dldr-astc-4x4", dldr, Storage::astc_4x4},
    {"dldr-astc-6x6", dldr, Storage::astc_6x6},
    {"dldr-etc1", dldr, Storage::etc1},
    {"dldr-etc2", dldr, Storage::etc2},
    {"dldr-pvrtc", dldr, Storage::pvrtc},
});
static_assert(all_formats.size() + 1 == format_names.size());

/// For low, normal and high quality; empty where Unity offers none.
Names<3> formats_on(std::string_view platform) {
  if (platform == "desktop" || platform == "webgl")
    return {"rgbm-bc3", "rgbm-bc3", platform == "desktop" ? "bc6h" : ""};
  if (platform == "ios" || platform == "tvos") return {"dldr-astc-6x6", "rgbm-astc-6x6", "rgb9e5"};
  if (platform == "ios-pvrtc") return {"dldr-pvrtc", "rgbm-etc2", "rgb9e5"};
  if (platform.ends_with("-astc")) return {"dldr-astc-6x6", "rgbm-astc-6x6", "astc-hdr-6x6"};
  return {platform.ends_with("-etc2") ? "dldr-etc2" : "dldr-etc1", "rgbm-etc2", "astc-hdr-6x6"};
}

bool has_own_file_type(const Format& format) {
  return format.storage == Storage::rgba8 || format.storage == Storage::rgbe;
}
bool fits_dds(const Format& format) { return has_own_file_type(format) || traits_of(format.storage).dxgi[0] != 0; }

void check_pairings(const std::vector<Format>& formats, const EncodeSettings& settings) {
  const auto refuse_if = [](bool fault, const std::string& message) {
    if (fault) throw Error(Failure::usage, message);
  };
  const bool is_dds = settings.container == Container::dds;
  std::vector<std::string_view> for_dds;
  for (const Format& format : all_formats) {
    if (fits_dds(format) && !has_own_file_type(format)) for_dds.push_back(format.name);
  }
  for (const Format& format : formats) {
    refuse_if(is_dds && !fits_dds(format),
              fmt::format("DDS cannot hold {}; use --container ktx2, or one of {}", format.name, join(for_dds, ", ")));
  }
  refuse_if(settings.zstd && is_dds, "DDS has no Zstandard; use --container ktx2, or leave out --zstd");
  refuse_if(settings.zstd && std::ranges::all_of(formats, has_own_file_type),
            "--zstd is for KTX2 files; add a format such as rgb9e5 or bc6h, or leave it out");
  refuse_if(settings.mips && formats.empty(), "--mips needs a format besides the EXR; give --format or --platform");
  refuse_if(settings.rgbm_fallback && std::ranges::count(formats, Storage::rgb9e5, &Format::storage) == 0,
            "--rgbm-fallback goes with rgb9e5; add that to --format, or ask for rgbm itself");
  refuse_if(settings.encoding_quality != EncodingQuality::normal && !settings.platform,
            "--encoding-quality picks from a platform's formats; give --platform");
}

}  // namespace

std::string Format::extension(Container container) const {
  if (has_own_file_type(*this)) return storage == Storage::rgba8 ? ".png" : ".hdr";
  return container == Container::dds ? ".dds" : ".ktx2";
}

Format format_named(std::string_view name, ColorSpace space) {
  Format format = all_formats[parse_choice(name, std::span(format_names).subspan(1))];
  format.space = space;
  return format;
}

std::string_view platform_format(const EncodeSettings& settings) {
  if (!settings.platform) return {};
  const std::string_view name = formats_on(*settings.platform).at(static_cast<std::size_t>(settings.encoding_quality));
  if (!name.empty()) return name;
  throw Error(Failure::usage,
              fmt::format("{} has no high quality; use --encoding-quality low or normal, or --format rgb9e5",
                          *settings.platform));
}

std::vector<Format> choose_formats(const EncodeSettings& settings) {
  std::vector<Format> formats;
  const auto add = [&](std::string_view name) {
    if (name != "exr" && std::ranges::count(formats, name, &Format::name) == 0)
      formats.push_back(format_named(name, settings.color_space));
  };
  for (const std::string& name : settings.formats) add(name);
  if (const std::string_view name = platform_format(settings); !name.empty()) add(name);
  check_pairings(formats, settings);
  if (std::ranges::any_of(formats, is_astc, &Format::storage)) require_astc();
  if (settings.rgbm_fallback) add("rgbm");
  return formats;
}

int common_block(std::span<const Format> formats) {
  int block = 1;
  for (const Format& format : formats) block = std::lcm(block, traits_of(format.storage).block);
  return block;
}

bool has_pvrtc(std::span<const Format> formats) {
  return std::ranges::count(formats, Storage::pvrtc, &Format::storage) > 0;
}

}  // namespace lightkiln

#include "output/write_formats.hpp"

#include <bit>

#include "core/decimal.hpp"
#include "core/refusal.hpp"
#include "output/image_files.hpp"
#include "scene/images/hdr_file.hpp"
#include "scene/images/texture_file.hpp"
#include "settings/options.hpp"

namespace lightkiln {
namespace {

GpuTexture one_level(const GpuTexture& texture, std::size_t level) {
  return {texture.storage, texture.srgb, {ivec2(texture.level_size(level)), 0}, {texture.levels[level]}};
}

/// One file, or one for each level where the file type holds no more.
std::vector<Bytes> to_files(const Format& format, const GpuTexture& texture, const EncodeSettings& settings) {
  const std::string extension = format.extension(settings.container);
  if (extension == ".ktx2" || extension == ".dds")
    return {extension == ".dds" ? write_dds(texture) : write_ktx2(texture, settings.zstd)};
  std::vector<Bytes> files;
  for (std::size_t level = 0; level < texture.levels.size(); ++level) {
    files.push_back(extension == ".png" ? encode_data_png(texture.level_size(level), 4, texture.levels[level])
                                        : encode_radiance(decode_page(format, one_level(texture, level)), 1));
  }
  return files;
}

/// Unity's shaders have no scale, so its platform's format has none either, unless the light is too bright for that.
std::optional<float> multiplier_for(const Format& format, const LightLayer& layer, const EncodeSettings& settings) {
  const bool suits_unity = !settings.exposure && format.name == platform_format(settings) &&
                           share_past_range(format, layer.pages) <= settings.max_clipped;
  return suits_unity ? 1 : settings.exposure;
}

void tell_of_unity(const Format& format, float scale, const EncodeSettings& settings, Observer& observer) {
  if (scale == 1) return;
  if (format.name == platform_format(settings)) {
    observer.note(fmt::format(
        "Unity ignores the scale of {}, and will show the light {} times as bright as it is; {}", format.name,
        decimal(1 / scale),
        settings.exposure
            ? "--exposure 1 gives it unscaled"
            : "at --exposure 1 too much of it is clipped, so dim the lights or use --encoding-quality high"));
  } else if (!settings.exposure && (format.encoding == Encoding::rgbm || format.encoding == Encoding::dldr)) {
    observer.note(fmt::format("{} has a scale of {}, which Unity's shaders ignore; for Unity, add --exposure 1",
                              format.name, decimal(scale)));
  }
}

void write_layer(BakeFolder& folder, const LightLayer& layer, const Format& format, const EncodeSettings& settings,
                 HeldScales& scales, OrderedJson& manifest, Observer& observer) {
  const std::string name(format.name);
  const std::optional<float> multiplier = multiplier_for(format, layer, settings);
  Exposure exposure = choose_exposure(format, layer.pages, multiplier);
  if (!multiplier) exposure.scale = scales.hold(layer.stem(0) + name, exposure.scale);
  exposure.dark = scales.hold(layer.stem(0) + " dark", exposure.dark);
  EncodingError total;
  std::size_t bytes = 0;
  const auto share = [](double part, const EncodingError& of) {
    return part / static_cast<double>(std::max<std::uint64_t>(of.texels, 1));
  };
  for (std::size_t page = 0; page < layer.pages.size(); ++page) {
    const auto [texture, error] = encode_page(format, layer.pages[page], exposure, settings.effort, settings.mips);
    OrderedJson& entry = layer.entry(manifest, page);
    if (entry.contains("mips")) entry["mips"].erase(name);
    const std::vector<Bytes> files = to_files(format, texture, settings);
    for (std::size_t level = 0; level < files.size(); ++level) {
      const std::string suffix =
          (level == 0 ? "" : fmt::format("_mip{}", level)) + format.extension(settings.container);
      (level == 0 ? entry["files"][name] : entry["mips"][name][level - 1]) =
          folder.write(fmt::format("{}_{}{}", layer.stem(page), name, suffix), files[level]);
      bytes += files[level].size();
    }
    entry["scale"][name] = exposure.scale;
    entry["error"][name] = share(error.relative, error);
    entry["clipped"][name] = share(static_cast<double>(error.clipped), error);
    total = {total.texels + error.texels, total.clipped + error.clipped, total.relative + error.relative};
  }
  const double clipped = share(static_cast<double>(total.clipped), total);
  if (clipped > settings.max_clipped) {
    observer.warn(
        fmt::format("{} clips {:.1f} % of the texels{}, past --max-clipped {}; lower --exposure from {}, or use "
                    "a format with more range",
                    name, 100 * clipped, layer.group ? fmt::format(" of \"{}\"", *layer.group) : "",
                    as_typed(settings.max_clipped), decimal(1 / exposure.scale)));
  }
  if (layer.group) return;
  tell_of_unity(format, exposure.scale, settings, observer);
  manifest["encodings"][name] = {{"color_space", color_space_names[static_cast<int>(format.space)]},
                                 {"srgb", format.is_srgb()},
                                 {"scale", exposure.scale},
                                 {"bytes", bytes},
                                 {"error", share(total.relative, total)},
                                 {"clipped", clipped}};
}

GpuTexture read_texture(const SharedBytes& bytes, const Format& format, const std::string& extension) {
  if (extension == ".png") {
    texture_pixel_count(bytes, "the image");
    const std::optional<TexturePixels> image = decode_texture(bytes);
    if (!image || format.storage != Storage::rgba8) refuse("it is not the PNG that was written", "encode it again");
    return texture_from(Storage::rgba8, {image->width, image->height, 0}, image->pixels);
  }
  GpuTexture texture = extension == ".dds" ? read_dds(bytes.span()) : read_ktx2(bytes.span());
  const bool has_shape =
      texture.size.z == 0 && (format.storage != Storage::pvrtc ||
                              (texture.size.x == texture.size.y && std::has_single_bit<unsigned>(texture.size.x)));
  if (!has_shape || traits_of(texture.storage).vulkan != traits_of(format.storage).vulkan)
    refuse("it is not the texture that was written", "encode it again");
  return texture;
}

}  // namespace

void write_formats(BakeFolder& folder, std::span<const LightLayer> layers, const EncodeSettings& settings,
                   HeldScales& scales, OrderedJson& manifest, Observer& observer,
                   const std::function<void(double)>& progress) {
  const std::vector<Format> formats = choose_formats(settings);
  double done = 0;
  for (const Format& format : formats) {
    for (const LightLayer& layer : layers) {
      progress(done++ / static_cast<double>(formats.size() * layers.size()));
      write_layer(folder, layer, format, settings, scales, manifest, observer);
    }
  }
}

Image<vec3> read_page(const StoredBake& bake, const OrderedJson& entry, const std::string& name) {
  return bake.reading([&] {
    const OrderedJson& encodings = bake.manifest.at("encodings");
    if (name != "exr" && !encodings.contains(name)) {
      std::string known = "exr";
      for (const auto& other : encodings.items()) known += ", " + other.key();
      throw Error(Failure::usage, fmt::format("{}: it has no format \"{}\", only {}; `lightkiln encode` adds more",
                                              bake.folder.string(), name, known));
    }
    const OrderedJson& file = entry.at("files").at(name);
    Image<vec3> image = bake.read(file, [&](const SharedBytes& bytes) {
      if (name == "exr" || name == "hdr")
        return name == "exr" ? read_exr_colors(bake.path_of(file)) : decode_radiance(bytes);
      const Format format =
          format_named(name, encodings.at(name).at("color_space") == "gamma" ? ColorSpace::gamma : ColorSpace::linear);
      return decode_page(format, read_texture(bytes, format, bake.path_of(file).extension().string()));
    });
    const float scale = name == "exr" ? 1 : entry.at("scale").at(name).get<float>();
    for (vec3& pixel : image.pixels) pixel = mix(vec3(0), min(pixel * scale, 1e37F), greaterThan(pixel, vec3(0)));
    return image;
  });
}

}  // namespace lightkiln

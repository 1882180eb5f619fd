#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/input_file.hpp"
#include "core/refusal.hpp"
#include "core/srgb.hpp"
#include "core/tone.hpp"
#include "lightkiln/render.hpp"
#include "output/image_files.hpp"
#include "output/write_file.hpp"
#include "render/flip.hpp"
#include "scene/images/hdr_file.hpp"
#include "scene/images/texture_file.hpp"

namespace lightkiln {
namespace {

namespace fs = std::filesystem;

struct LoadedPicture {
  Image<vec3> image;  ///< Linear.
  bool is_radiance = true;
};

LoadedPicture read_picture(const fs::path& file) try {
  const SharedBytes bytes = read_input_file(file, "the file");
  if (bytes.text().starts_with("#?")) return {decode_radiance(bytes)};
  if (bytes.text().starts_with("\x76\x2F\x31\x01")) {
    Image<vec3> image = read_exr_colors(file);
    if (!std::ranges::all_of(image.pixels,
                             [](const vec3& pixel) { return std::isfinite(pixel.x + pixel.y + pixel.z); }))
      refuse("it has NaN or infinite pixels", "render it again");
    return {std::move(image)};
  }
  texture_pixel_count(bytes, "the image");
  const std::optional<TexturePixels> codes = decode_texture(bytes);
  if (!codes) refuse("it is not an EXR, Radiance or PNG image", "give one of those");
  Image<vec3> image(codes->width, codes->height);
  const std::vector<float>& linear = srgb_table();
  std::ranges::transform(codes->pixels, image.pixels.begin(),
                         [&](const glm::u8vec4& code) { return vec3(linear[code.x], linear[code.y], linear[code.z]); });
  return {std::move(image), false};
} catch (const Error& error) {
  throw Error(error.failure(), fmt::format("{}: {}", file.string(), error.what()));
}

/// From black through purple and orange to near white.
vec3 heat(float error) {
  constexpr std::array<vec3, 5> stops{
      {{0, 0, 0}, {0.08F, 0.005F, 0.2F}, {0.47F, 0.04F, 0.19F}, {0.97F, 0.25F, 0.1F}, {0.97F, 0.98F, 0.52F}}};
  const float place = std::clamp(error, 0.F, 0.9999F) * (stops.size() - 1);
  return mix(stops[static_cast<int>(place)], stops[static_cast<int>(place) + 1], glm::fract(place));
}

Comparison compare_values(const Image<vec3>& image, const Image<vec3>& reference) {
  const auto count = static_cast<double>(image.pixels.size());
  const auto total = [](const dvec3& color) { return dot(abs(color), dvec3(1)); };
  double mean = 0;
  for (const vec3& pixel : reference.pixels) mean += total(pixel) / count;
  Comparison result;
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    const dvec3 difference = dvec3(image.pixels[i]) - dvec3(reference.pixels[i]);
    result.relative_error += total(difference) / (total(reference.pixels[i]) + 0.05 * mean + 1e-30) / count;
    result.rmse += dot(difference, difference) / (3 * count);
  }
  result.rmse = std::sqrt(result.rmse);
  return result;
}

}  // namespace

Comparison compare(const fs::path& image, const fs::path& reference, const std::optional<fs::path>& heat_map) {
  std::array pictures{read_picture(image), read_picture(reference)};
  Image<vec3>& got = pictures[0].image;
  Image<vec3>& wanted = pictures[1].image;
  if (got.width != wanted.width || got.height != wanted.height) {
    throw Error(Failure::input, fmt::format("{} is {} x {}, and {} is {} x {}; render both at one size", image.string(),
                                            got.width, got.height, reference.string(), wanted.width, wanted.height));
  }
  if (pictures[0].is_radiance != pictures[1].is_radiance) {
    throw Error(
        Failure::input,
        fmt::format(
            "of {} and {}, one holds radiance and the other is tone mapped; render both as .exr, or both as .png",
            image.string(), reference.string()));
  }
  if (std::error_code absent;
      heat_map && (fs::equivalent(*heat_map, image, absent) || fs::equivalent(*heat_map, reference, absent)))
    throw Error(Failure::output,
                fmt::format("{}: the heat map would replace an input; choose another name", heat_map->string()));
  Comparison result = compare_values(got, wanted);

  if (pictures[0].is_radiance) {
    const float gain = automatic_exposure(std::array{&std::as_const(wanted)});
    for (LoadedPicture& picture : pictures) {
      for (vec3& pixel : picture.image.pixels) pixel = tone_map(clamp(pixel * gain, 0.F, 1e9F));
    }
  }
  const Image<float> errors = flip(got, wanted);
  for (const float error : errors.pixels) result.flip += error / static_cast<double>(errors.pixels.size());
  if (heat_map) {
    std::ranges::transform(errors.pixels, got.pixels.begin(), heat);
    replace_file(*heat_map, encode_png(got, 1, Highlights::clip));
  }
  return result;
}

}  // namespace lightkiln

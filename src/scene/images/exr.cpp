#include <IexBaseExc.h>
#include <ImfEnvmap.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "core/parallel.hpp"
#include "core/refusal.hpp"
#include "scene/images/exr_layers.hpp"
#include "scene/images/hdr_file.hpp"
#include "scene/images/primaries.hpp"

namespace lightkiln {
namespace {

Image<vec3> black_image(const Imath::Box2i& window) {
  const std::int64_t width = std::int64_t{window.max.x} - window.min.x + 1;
  const std::int64_t height = std::int64_t{window.max.y} - window.min.y + 1;
  check_image_size(width, height, "the image");
  return {static_cast<int>(width), static_cast<int>(height)};
}

Image<vec3> read_channels(Imf::MultiPartInputFile& input, const ExrLayer& layer) {
  Imf::InputPart part(input, layer.part);
  const Imath::Box2i window = part.header().dataWindow();
  Image<vec3> image = black_image(window);
  Imf::FrameBuffer frame;
  for (int i = 0; const std::string& channel : layer.channels) {
    frame.insert(channel,
                 Imf::Slice::Make(Imf::FLOAT, &image.pixels[0][i++], window, sizeof(vec3), sizeof(vec3) * image.width));
  }
  part.setFrameBuffer(frame);
  part.readPixels(window.min.y, window.max.y);
  if (layer.channels.size() == 1) {
    for (vec3& pixel : image.pixels) pixel = vec3(pixel.x);
  }
  return image;
}

/// Only the RGBA interface rebuilds colour from subsampled chroma, and it reads only a file's first part.
Image<vec3> read_luminance_and_chroma(const std::filesystem::path& file, const ExrLayer& layer) {
  if (layer.part > 0) refuse("the image has luminance and chroma in a later part", "save it as plain RGB");
  Imf::RgbaInputFile input(file.string().c_str(), layer.prefix);
  const Imath::Box2i window = input.dataWindow();
  Image<vec3> image = black_image(window);
  std::vector<Imf::Rgba> halves(image.pixels.size());
  input.setFrameBuffer(Imf::ComputeBasePointer(halves.data(), window), 1, image.width);
  input.readPixels(window.min.y, window.max.y);
  std::ranges::transform(halves, image.pixels.begin(), [](const Imf::Rgba& p) { return vec3(p.r, p.g, p.b); });
  return image;
}

struct ExrImage {
  Imf::Header header;
  Image<vec3> data;  ///< Of the data window.
};

ExrImage read_exr(const std::filesystem::path& file, Observer& observer) try {
  Imf::MultiPartInputFile input(file.string().c_str());
  const ExrLayer layer = choose_exr_layer(input, observer);
  ExrImage image{input.header(layer.part),
                 layer.has_chroma ? read_luminance_and_chroma(file, layer) : read_channels(input, layer)};
  if (Imf::hasChromaticities(image.header)) {
    const Imf::Chromaticities& c = Imf::chromaticities(image.header);
    convert_colors(
        image.data.pixels,
        to_rec709({{c.red.x, c.red.y}, {c.green.x, c.green.y}, {c.blue.x, c.blue.y}, {c.white.x, c.white.y}}));
  }
  return image;
} catch (const Iex::BaseExc& error) {
  refuse(fmt::format("the image is cut short or damaged ({})", error.what()), "export or copy it again");
}

Image<vec3> displayed(ExrImage exr) {
  const Imath::Box2i data = exr.header.dataWindow();
  const Imath::Box2i display = exr.header.displayWindow();
  if (data == display) return std::move(exr.data);
  Image<vec3> image = black_image(display);
  for (int y = std::max(data.min.y, display.min.y); y <= std::min(data.max.y, display.max.y); ++y) {
    for (int x = std::max(data.min.x, display.min.x); x <= std::min(data.max.x, display.max.x); ++x) {
      image.at(x - display.min.x, y - display.min.y) = exr.data.at(x - data.min.x, y - data.min.y);
    }
  }
  return image;
}

Image<vec3> cube_to_equirectangular(const Image<vec3>& cube) {
  if (cube.height != 6 * cube.width) {
    refuse(fmt::format("the image is marked as a cube map, but {} x {} pixels are not six squares in a column",
                       cube.width, cube.height),
           "save it as an equirectangular image");
  }
  const Imath::Box2i window({0, 0}, {cube.width - 1, cube.height - 1});
  const auto look_up = [&](const vec2& uv) {
    const float azimuth = (2 * uv.x - 1) * std::numbers::pi_v<float>;
    const float polar = uv.y * std::numbers::pi_v<float>;
    Imf::CubeMapFace face{};
    Imath::V2f in_face;
    Imf::CubeMap::faceAndPixelPosition(
        {std::sin(polar) * std::cos(azimuth), std::cos(polar), std::sin(polar) * std::sin(azimuth)}, window, face,
        in_face);
    const Imath::V2f pixel = Imf::CubeMap::pixelPosition(face, window, in_face);
    return cube.at(static_cast<int>(std::lround(pixel.x)), static_cast<int>(std::lround(pixel.y)));
  };
  // Fine enough for several taps in each pixel of the cube, so that a small sun keeps its energy.
  const int width = std::max(512, 4 * cube.width);
  Image<vec3> image(width, width / 2);
  const vec2 size(image.width, image.height);
  constexpr int taps = 3;
  parallel_for(image.height, 8, [&](std::size_t y) {
    for (int x = 0; x < width; ++x) {
      vec3 sum(0);
      for (int row = 0; row < taps; ++row) {
        for (int column = 0; column < taps; ++column) {
          sum += look_up((vec2(x, y) + (vec2(column, row) + 0.5F) / float{taps}) / size);
        }
      }
      image.at(x, static_cast<int>(y)) = sum / float{taps * taps};
    }
  });
  return image;
}

}  // namespace

Image<vec3> read_exr_colors(const std::filesystem::path& file) {
  Observer unheard;
  return displayed(read_exr(file, unheard));
}

Image<vec3> read_exr_sky(const std::filesystem::path& file, Observer& observer) {
  ExrImage exr = read_exr(file, observer);
  if (Imf::hasWhiteLuminance(exr.header)) {
    const float luminance = Imf::whiteLuminance(exr.header);
    for (vec3& pixel : exr.data.pixels) pixel *= luminance;
    observer.note(fmt::format("the sky's whiteLuminance makes a value of 1 stand for {:g} cd/m2", luminance));
  }
  if (!Imf::hasEnvmap(exr.header)) return displayed(std::move(exr));
  if (Imf::envmap(exr.header) == Imf::ENVMAP_CUBE) return cube_to_equirectangular(exr.data);
  observer.note(
      "the sky is marked as an OpenEXR latlong envmap, whose middle is +Z, but is read like any other, with its middle "
      "at +X; --sky-rotation -90 turns it to OpenEXR's way");
  return displayed(std::move(exr));
}

}  // namespace lightkiln

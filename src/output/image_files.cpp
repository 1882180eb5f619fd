#include "output/image_files.hpp"

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>
#include <png.h>
#include <stb_image_write.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

/// Fine enough that the darkest codes each have several steps.
constexpr int srgb_steps = 1 << 14;

std::uint8_t to_srgb(float linear) {
  static const std::vector<std::uint8_t> codes = [] {
    std::vector<std::uint8_t> table;
    for (int step = 0; step < srgb_steps; ++step) {
      const double value = (step + 0.5) / srgb_steps;
      table.push_back(static_cast<std::uint8_t>(
          std::lround(255 * (value <= 0.0031308 ? 12.92 * value : 1.055 * std::pow(value, 1 / 2.4) - 0.055))));
    }
    return table;
  }();
  return codes[linear > 0 ? static_cast<int>(std::min(linear * srgb_steps, srgb_steps - 1.F)) : 0];
}

}  // namespace

Bytes encode_exr(const Image<vec3>& image) {
  Imf::Header header(image.width, image.height);
  header.compression() = Imf::ZIP_COMPRESSION;
  header.zipCompressionLevel() = 1;
  Imf::FrameBuffer frame;
  for (int channel = 0; channel < 3; ++channel) {
    const char* name = std::array{"R", "G", "B"}[channel];
    header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    frame.insert(name, Imf::Slice::Make(Imf::FLOAT, &image.pixels[0][channel], header.dataWindow(), sizeof(vec3)));
  }
  Imf::StdOSStream stream;
  {
    Imf::OutputFile file(stream, header, 0);
    file.setFrameBuffer(frame);
    file.writePixels(image.height);
  }
  const std::string text = stream.str();
  const auto bytes = std::as_bytes(std::span(text));
  return {bytes.begin(), bytes.end()};
}

Bytes encode_radiance(const Image<vec3>& image, float gain) {
  std::vector<vec3> scaled(image.pixels.size());
  // The format rounds down, by half of one part in about 180 on average.
  std::ranges::transform(image.pixels, scaled.begin(), [gain](const vec3& pixel) { return pixel * (gain * 1.0028F); });
  Bytes bytes;
  const auto append = [](void* to, void* data, int size) {
    static_cast<Bytes*>(to)->insert(static_cast<Bytes*>(to)->end(), static_cast<std::byte*>(data),
                                    static_cast<std::byte*>(data) + size);
  };
  stbi_write_hdr_to_func(append, &bytes, image.width, image.height, 3, &scaled[0].x);
  return bytes;
}

Bytes encode_png(const Image<vec3>& image, float gain, Highlights highlights) {
  std::vector<std::uint8_t> codes(3 * image.pixels.size());
  for (std::size_t i = 0; i < codes.size(); ++i) {
    const float value = image.pixels[i / 3][static_cast<int>(i % 3)] * gain;
    codes[i] = to_srgb(highlights == Highlights::clip ? value : value / (1 + value));
  }
  png_image png{.version = PNG_IMAGE_VERSION,
                .width = static_cast<png_uint_32>(image.width),
                .height = static_cast<png_uint_32>(image.height),
                .format = PNG_FORMAT_RGB,
                .flags = PNG_IMAGE_FLAG_FAST};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  Bytes bytes(size);
  if (png_image_write_to_memory(&png, bytes.data(), &size, 0, codes.data(), 0, nullptr) == 0) {
    throw Error(Failure::output, std::string("cannot encode a PNG: ") + png.message);
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace lightkiln

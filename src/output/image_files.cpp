#include "output/image_files.hpp"

#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfStdIO.h>
#include <png.h>
#include <stb_image_write.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "core/srgb.hpp"
#include "encode/floats.hpp"
#include "lightkiln/error.hpp"

namespace lightkiln {
namespace {

Bytes write_exr(Imf::Header& header, const Imf::FrameBuffer& frame) {
  header.compression() = Imf::ZIP_COMPRESSION;
  header.zipCompressionLevel() = 1;
  Imf::StdOSStream stream;
  {
    Imf::OutputFile file(stream, header, 0);
    file.setFrameBuffer(frame);
    file.writePixels(header.dataWindow().max.y + 1);
  }
  const std::string text = stream.str();
  const auto bytes = std::as_bytes(std::span(text));
  return {bytes.begin(), bytes.end()};
}

void append_to(void* bytes, void* data, std::size_t size) {
  auto& all = *static_cast<Bytes*>(bytes);
  all.insert(all.end(), static_cast<std::byte*>(data), static_cast<std::byte*>(data) + size);
}

}  // namespace

Bytes encode_exr(const Image<vec3>& image) {
  Imf::Header header(image.width, image.height);
  Imf::FrameBuffer frame;
  for (int channel = 0; channel < 3; ++channel) {
    const char* name = std::array{"R", "G", "B"}[channel];
    header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    frame.insert(name, Imf::Slice::Make(Imf::FLOAT, &image.pixels[0][channel], header.dataWindow(), sizeof(vec3)));
  }
  return write_exr(header, frame);
}

Bytes encode_chart_exr(const Image<std::uint32_t>& image) {
  Imf::Header header(image.width, image.height);
  header.channels().insert("chart", Imf::Channel(Imf::UINT));
  Imf::FrameBuffer frame;
  frame.insert("chart", Imf::Slice::Make(Imf::UINT, image.pixels.data(), header.dataWindow()));
  return write_exr(header, frame);
}

Image<std::uint32_t> read_chart_exr(const std::filesystem::path& file, const ivec2& size) try {
  Imf::InputFile input(file.c_str());
  const Imath::Box2i window({0, 0}, {size.x - 1, size.y - 1});
  if (input.header().dataWindow() != window || input.header().channels().findChannel("chart") == nullptr)
    throw Iex::InputExc("it is not this page's map of charts");
  Image<std::uint32_t> image(size.x, size.y);
  Imf::FrameBuffer frame;
  frame.insert("chart", Imf::Slice::Make(Imf::UINT, image.pixels.data(), window));
  input.setFrameBuffer(frame);
  input.readPixels(0, size.y - 1);
  return image;
} catch (const Iex::BaseExc& error) {
  throw Error(Failure::input, file.string() + ": " + error.what() + "; bake again");
}

Bytes encode_radiance(const Image<vec3>& image, float gain) {
  std::vector<vec3> scaled(image.pixels.size());
  // The writer rounds down, so it gets values that the format holds exactly.
  std::ranges::transform(image.pixels, scaled.begin(),
                         [gain](const vec3& pixel) { return from_rgbe(to_rgbe(pixel * gain)); });
  Bytes bytes;
  const auto append = [](void* to, void* data, int size) { append_to(to, data, size); };
  stbi_write_hdr_to_func(append, &bytes, image.width, image.height, 3, &scaled[0].x);
  return bytes;
}

Bytes encode_png(const Image<vec3>& image, float gain, Highlights highlights) {
  std::vector<std::uint8_t> codes(3 * image.pixels.size());
  for (std::size_t i = 0; i < codes.size(); ++i) {
    const float value = image.pixels[i / 3][static_cast<int>(i % 3)] * gain;
    codes[i] = srgb_code(highlights == Highlights::clip ? value : value / (1 + value));
  }
  return encode_data_png({image.width, image.height}, 3, std::as_bytes(std::span(codes)));
}

Bytes encode_data_png(const ivec2& size, int channels, std::span<const std::byte> codes) {
  const auto fail = [](png_structp, const char* message) {
    throw Error(Failure::output, std::string("cannot encode a PNG: ") + message);
  };
  struct Session {
    png_structp png;
    png_infop info = png_create_info_struct(png);
    ~Session() { png_destroy_write_struct(&png, &info); }
  };
  const Session session{png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, fail, nullptr)};
  if (session.info == nullptr) throw std::bad_alloc();
  Bytes bytes;
  png_set_write_fn(
      session.png, &bytes,
      [](png_structp png, png_bytep data, std::size_t length) { append_to(png_get_io_ptr(png), data, length); },
      [](png_structp) {});
  png_set_IHDR(session.png, session.info, size.x, size.y, 8,
               channels == 1   ? PNG_COLOR_TYPE_GRAY
               : channels == 3 ? PNG_COLOR_TYPE_RGB
                               : PNG_COLOR_TYPE_RGBA,
               PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  // Smooth images filter well, after which runs are all that is left to find.
  png_set_filter(session.png, 0, PNG_FILTER_UP);
  png_set_compression_strategy(session.png, Z_RLE);
  png_write_info(session.png, session.info);
  for (std::size_t row = 0; row < static_cast<std::size_t>(size.y); ++row)
    png_write_row(session.png, reinterpret_cast<png_const_bytep>(&codes[row * size.x * channels]));
  png_write_end(session.png, nullptr);
  return bytes;
}

}  // namespace lightkiln

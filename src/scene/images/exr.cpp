#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <fmt/core.h>

#include "core/refusal.hpp"
#include "scene/images/hdr_file.hpp"

namespace lightkiln {

Image<vec3> read_exr_colors(const std::filesystem::path& file) try {
  Imf::InputFile input(file.c_str());
  const Imath::Box2i window = input.header().dataWindow();
  const std::int64_t width = std::int64_t{window.max.x} - window.min.x + 1;
  const std::int64_t height = std::int64_t{window.max.y} - window.min.y + 1;
  check_image_size(width, height, "the image");
  const auto has = [&](const char* channel) { return input.header().channels().findChannel(channel) != nullptr; };
  const bool color = has("R") && has("G") && has("B");
  if (!color && (!has("Y") || has("RY"))) refuse("the image has no R, G and B channels", "save it as plain RGB");

  Image<vec3> image(static_cast<int>(width), static_cast<int>(height));
  Imf::FrameBuffer frame;
  const auto read_into = [&](const char* channel, float* first) {
    frame.insert(channel, Imf::Slice::Make(Imf::FLOAT, first, window, sizeof(vec3), sizeof(vec3) * width));
  };
  read_into(color ? "R" : "Y", &image.pixels[0].x);
  if (color) {
    read_into("G", &image.pixels[0].y);
    read_into("B", &image.pixels[0].z);
  }
  input.setFrameBuffer(frame);
  input.readPixels(window.min.y, window.max.y);
  if (!color) {
    for (vec3& pixel : image.pixels) pixel = vec3(pixel.x);
  }
  return image;
} catch (const Iex::BaseExc& error) {
  refuse(fmt::format("the image is cut short or damaged ({})", error.what()), "export or copy it again");
}

}  // namespace lightkiln

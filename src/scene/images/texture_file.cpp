#include "scene/images/texture_file.hpp"

#include <stb_image.h>
#include <stb_image_write.h>
#include <webp/decode.h>

#include <climits>

#include "core/refusal.hpp"
#include "scene/images/png.hpp"

namespace lightkiln {
namespace {

constexpr int rgba_channels = 4;

/// stb takes lengths as int, and never returns from a Radiance file that is cut short.
bool suits_stb(const SharedBytes& file) { return file.size() <= INT_MAX && !file.text().starts_with("#?"); }

std::optional<TexturePixels> decode_webp(const SharedBytes& file) {
  int width = 0;
  int height = 0;
  if (WebPGetInfo(file.unsigned_data(), file.size(), &width, &height) == 0) return std::nullopt;
  TexturePixels image(width, height);
  const bool decoded = WebPDecodeRGBAInto(file.unsigned_data(), file.size(), &image.pixels[0].x,
                                          image.pixels.size() * rgba_channels, width * rgba_channels) != nullptr;
  return decoded ? std::optional(std::move(image)) : std::nullopt;
}

std::optional<TexturePixels> decode_with_stb(const SharedBytes& file) {
  if (!suits_stb(file)) return std::nullopt;
  TexturePixels image;
  const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> decoded(
      stbi_load_from_memory(file.unsigned_data(), static_cast<int>(file.size()), &image.width, &image.height, nullptr,
                            rgba_channels),
      stbi_image_free);
  if (!decoded || image.width <= 0 || image.height <= 0) return std::nullopt;
  const auto* pixels = reinterpret_cast<const glm::u8vec4*>(decoded.get());
  image.pixels.assign(pixels, pixels + static_cast<std::size_t>(image.width) * image.height);
  return image;
}

}  // namespace

std::string_view sniff_mime_type(const SharedBytes& file) {
  const std::string_view head = file.text();
  if (head.starts_with("\x89PNG")) return "image/png";
  if (head.starts_with("\xFF\xD8\xFF")) return "image/jpeg";
  if (head.starts_with("RIFF") && head.size() >= 12 && head.substr(8, 4) == "WEBP") return "image/webp";
  if (head.starts_with("\xABKTX 20")) return "image/ktx2";
  if (head.starts_with("DDS ")) return "image/vnd-ms.dds";
  if (head.size() >= 12 && head.substr(4, 8) == "ftypavif") return "image/avif";
  return {};
}

std::uint64_t texture_pixel_count(const SharedBytes& file, std::string_view name) {
  std::uint64_t width = 0;
  std::uint64_t height = 0;
  int columns = 0;
  int rows = 0;
  if (const std::optional<PngHeader> png = read_png_header(file)) {
    width = png->width;
    height = png->height;
  } else if (sniff_mime_type(file) == "image/webp"
                 ? WebPGetInfo(file.unsigned_data(), file.size(), &columns, &rows) != 0
                 : suits_stb(file) && stbi_info_from_memory(file.unsigned_data(), static_cast<int>(file.size()),
                                                            &columns, &rows, nullptr) != 0) {
    width = std::abs(std::int64_t{columns});
    height = std::abs(std::int64_t{rows});  // Negative in a top-down BMP.
  }
  check_image_size(width, height, name);
  return width * height;
}

std::optional<TexturePixels> decode_texture(const SharedBytes& file) {
  if (sniff_mime_type(file) == "image/webp") return decode_webp(file);
  if (auto image = decode_common_png(file)) return image;
  return decode_with_stb(file);
}

SharedBytes encode_png(const TexturePixels& image) {
  std::vector<char> file;
  const auto write = [](void* context, void* data, int size) {
    auto& bytes = *static_cast<std::vector<char>*>(context);
    bytes.insert(bytes.end(), static_cast<char*>(data), static_cast<char*>(data) + size);
  };
  stbi_write_png_to_func(write, &file, image.width, image.height, rgba_channels, image.pixels.data(), 0);
  return SharedBytes(std::move(file));
}

}  // namespace lightkiln

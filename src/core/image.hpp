// A grid of pixels, and its bilinear filter.
#pragma once

#include <cstddef>
#include <glm/glm.hpp>
#include <vector>

namespace lightkiln {

/// A grid of pixels, top row first.
template <class Pixel>
struct Image {
  int width = 0;
  int height = 0;
  std::vector<Pixel> pixels;

  Image() = default;
  Image(int columns, int rows, const Pixel& fill = Pixel{})
      : width(columns), height(rows), pixels(static_cast<std::size_t>(columns) * rows, fill) {}

  [[nodiscard]] bool contains(int x, int y) const { return x >= 0 && y >= 0 && x < width && y < height; }
  [[nodiscard]] std::size_t index(int x, int y) const { return static_cast<std::size_t>(y) * width + x; }
  [[nodiscard]] Pixel& at(int x, int y) { return pixels[index(x, y)]; }
  [[nodiscard]] const Pixel& at(int x, int y) const { return pixels[index(x, y)]; }
};

/// Filtered as a GPU does with clamping, at a place from (0, 0) to (1, 1).
template <class Pixel>
Pixel bilinear(const Image<Pixel>& image, const glm::vec2& uv) {
  const glm::ivec2 size(image.width, image.height);
  const glm::vec2 place = clamp(uv, 0.F, 1.F) * glm::vec2(size) - 0.5F;
  const auto tap = [&](int x, int y) {
    const glm::ivec2 pixel = clamp(glm::ivec2(floor(place)) + glm::ivec2(x, y), glm::ivec2(0), size - 1);
    return image.at(pixel.x, pixel.y);
  };
  const glm::vec2 blend = fract(place);
  return glm::mix(glm::mix(tap(0, 0), tap(1, 0), blend.x), glm::mix(tap(0, 1), tap(1, 1), blend.x), blend.y);
}

}  // namespace lightkiln

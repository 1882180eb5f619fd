#pragma once

#include <cstddef>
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

}  // namespace lightkiln

#include "lightmap/dilate.hpp"

#include <optional>
#include <utility>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

enum State : std::uint8_t { empty, queued, filled };

constexpr std::array<ivec2, 8> around{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}};

/// The light for a pixel beside valid texels: theirs, weighted by how much their surfaces read it. Where they lie on
/// both sides of it and differ greatly there is a wall between them, and a room's dark side wins.
std::optional<vec3> light_from_readers(const TexelMap& map, std::uint32_t pixel, std::uint32_t chart,
                                       std::span<const vec3> light, std::span<const Validity> validity) {
  std::array<std::uint32_t, around.size()> texels{};
  std::array<float, around.size()> weights{};
  for (std::size_t k = 0; k < around.size(); ++k) {
    texels[k] = map.beside(pixel, around[k], chart);
    if (texels[k] != no_index && validity[texels[k]] != Validity::buried)
      weights[k] = reading_weight(map.texels[texels[k]], -around[k]) + 1e-6F;
  }
  vec4 sum(0);
  for (std::size_t k = 0; k < around.size(); ++k) {
    if (weights[k] == 0) continue;
    bool leaks = false;
    for (std::size_t j = 0; j < around.size(); ++j) {
      leaks = leaks || (weights[j] > 2e-6F && dot(vec2(around[j]), vec2(around[k])) < 0 &&
                        validity[texels[j]] == Validity::room &&
                        shader::luminance(light[texels[j]]) * leak_contrast < shader::luminance(light[texels[k]]));
    }
    if (!leaks) sum += vec4(light[texels[k]], 1) * (weights[k] * weights[k]);
  }
  return sum.w > 0 ? std::optional(vec3(sum) / sum.w) : std::nullopt;
}

}  // namespace

PageFiller::PageFiller(const TexelMap& map, std::uint32_t page, const Image<std::uint32_t>& owners,
                       std::span<const vec3> light, std::span<const Validity> validity, int reach, Image<vec3>& image)
    : owners_(owners), image_(image), filled_(owners.width, owners.height, empty) {
  image = {owners.width, owners.height};
  parallel_for(owners.height, 16, [&](std::size_t row) {
    for (ivec2 pixel(0, row); pixel.x < owners.width; ++pixel.x) {
      const std::size_t at = owners.index(pixel.x, pixel.y);
      const std::uint32_t texel = map.index(page, pixel);
      std::optional<vec3> value;
      if (validity[texel] != Validity::buried) {
        value = light[texel];
      } else if (owners.pixels[at] != no_index) {
        value = light_from_readers(map, texel, owners.pixels[at], light, validity);
      }
      if (!value) continue;
      image.pixels[at] = *value;
      filled_.pixels[at] = filled;
    }
  });
  grow(reach - 1, true);
  for (ivec2 pixel(0); pixel.y < owners.height; ++pixel.y) {
    for (pixel.x = 0; pixel.x < owners.width; ++pixel.x) {
      if (filled_.at(pixel.x, pixel.y) == filled || is_empty(map.texels[map.index(page, pixel)])) continue;
      image.at(pixel.x, pixel.y) = light[map.index(page, pixel)];
      filled_.at(pixel.x, pixel.y) = filled;
    }
  }
  grow(std::numeric_limits<int>::max(), true);
}

PageFiller::PageFiller(const Image<std::uint32_t>& owners, Image<vec3>& image)
    : owners_(owners), image_(image), filled_(owners.width, owners.height) {
  std::ranges::transform(owners.pixels, filled_.pixels.begin(),
                         [](std::uint32_t owner) { return owner == no_index ? empty : filled; });
}

void PageFiller::fill_background() { grow(std::numeric_limits<int>::max(), false); }

void PageFiller::grow(int max_rings, bool within_charts) {
  if (max_rings <= 0) return;
  const auto for_each_neighbour = [&](const ivec2& pixel, State state, const auto& visit) {
    const std::uint32_t owner = owners_.at(pixel.x, pixel.y);
    for (const ivec2& step : around) {
      const ivec2 other = pixel + step;
      if (!filled_.contains(other.x, other.y) || filled_.at(other.x, other.y) != state) continue;
      if (!within_charts || (owner != no_index && owners_.at(other.x, other.y) == owner)) visit(other);
    }
  };
  std::vector<ivec2> ring;
  const auto enqueue = [&](const ivec2& pixel) {
    if (std::exchange(filled_.at(pixel.x, pixel.y), queued) == empty) ring.push_back(pixel);
  };
  for (ivec2 pixel(0); pixel.y < filled_.height; ++pixel.y) {
    for (pixel.x = 0; pixel.x < filled_.width; ++pixel.x) {
      if (filled_.at(pixel.x, pixel.y) != empty || (within_charts && owners_.at(pixel.x, pixel.y) == no_index))
        continue;
      for_each_neighbour(pixel, filled, [&](const ivec2&) { enqueue(pixel); });
    }
  }
  for (int done = 1; !ring.empty(); ++done) {
    for (const ivec2& pixel : ring) {
      vec4 sum(0);
      for_each_neighbour(pixel, filled, [&](const ivec2& other) { sum += vec4(image_.at(other.x, other.y), 1); });
      image_.at(pixel.x, pixel.y) = vec3(sum) / sum.w;
    }
    const std::vector<ivec2> last = std::exchange(ring, {});
    for (const ivec2& pixel : last) filled_.at(pixel.x, pixel.y) = filled;
    if (done == max_rings) return;
    for (const ivec2& pixel : last) for_each_neighbour(pixel, empty, enqueue);
  }
}

}  // namespace lightkiln

#include "transport/glow.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "backend/shader_types.hpp"
#include "core/parallel.hpp"
#include "core/srgb.hpp"
#include "scene/texture_lookup.hpp"

// Sampling cells in proportion to w_i, and evenly within each, has the second moment sum(area_i^2 rms_i^2 / w_i), which
// is least at (sum(area_i rms_i))^2. The mean is sum(area_i mean_i), so halving a cell can gain at most
// area (rms - mean), and that decides.

namespace lightkiln {
namespace {

/// A cell is even enough once about three fifths of it glow.
constexpr float even_enough = 1.3F;
/// Nor is it halved for less than this share of its material's light.
constexpr double least_gain = 1.0 / 1024;
constexpr float least_texels_across = 2;
/// Past this the corners would no longer be exact.
constexpr int max_depth = 32;
constexpr std::size_t max_added_cells = 1U << 18U;
/// Trying a cell at some points may miss what glows, and this much of a bound on it makes up for that.
constexpr float bound_share = 0.05F;

using Pyramid = std::vector<Image<vec2>>;

template <class Value>
Image<vec2> halved(int width, int height, const Value& value) {
  Image<vec2> half((width + 1) / 2, (height + 1) / 2, vec2(0));
  parallel_for(half.height, 16, [&](std::size_t row) {
    for (int x = 0, y = static_cast<int>(row); x < half.width; ++x) {
      for (int k = 0; k < 4; ++k)
        half.at(x, y) += value(std::min(2 * x + k % 2, width - 1), std::min(2 * y + k / 2, height - 1)) / 4.F;
    }
  });
  return half;
}

Pyramid build_pyramid(const Image<glm::u8vec4>& image) {
  const std::vector<float>& linear = srgb_table();
  Pyramid levels{halved(image.width, image.height, [&](int x, int y) {
    const float brightness = linear[std::max({image.at(x, y).x, image.at(x, y).y, image.at(x, y).z})];
    return vec2(brightness, brightness * brightness);
  })};
  while (levels.back().pixels.size() > 1) {
    const Image<vec2>& last = levels.back();
    levels.push_back(halved(last.width, last.height, [&](int x, int y) { return last.at(x, y); }));
  }
  return levels;
}

/// The one or two runs of texels that a filter can read between two places, each from its first to its last.
std::vector<ivec2> wrapped_runs(double low, double high, int size, Wrap wrap) {
  low = std::floor(low - 0.5);
  high = std::floor(high + 0.5);
  if (wrap == Wrap::clamp && low <= high) return {ivec2(clamp(dvec2(low, high), 0.0, size - 1.0))};
  if (!(high - low < size - 1 && std::abs(low) < 1e9)) return {{0, size - 1}};
  const double tile = std::floor(low / size);
  const ivec2 run(low - tile * size, high - tile * size);
  std::vector<ivec2> runs{{run.x, std::min(run.y, size - 1)}};
  if (run.y >= size) runs.emplace_back(0, run.y - size);
  for (std::size_t k = 0; k < runs.size() && wrap == Wrap::mirror; ++k) {
    if (std::fmod(tile + static_cast<double>(k), 2) != 0) runs[k] = size - 1 - ivec2(runs[k].y, runs[k].x);
  }
  return runs;
}

class Divider {
 public:
  Divider(const Scene& scene, const Material& material, const Texture& texture, const Pyramid& pyramid,
          std::span<const GlowingTriangle> triangles)
      : scene_(scene),
        material_(material),
        texture_(texture),
        pyramid_(pyramid),
        triangles_(triangles),
        size_(scene.images[texture.image].width, scene.images[texture.image].height) {}

  void divide(std::vector<GlowCell>& cells) const {
    std::vector<vec2> bounds;
    double power = 0;
    for (int depth = 0; bounds.size() < cells.size(); ++depth) {
      const std::size_t begin = bounds.size();
      bounds.resize(cells.size());
      parallel_for(cells.size() - begin, 256,
                   [&](std::size_t i) { bounds[begin + i] = mean_and_rms(cells[begin + i]); });
      for (std::size_t i = 0; depth == 0 && i < bounds.size(); ++i) power += area_of(cells[i]) * bounds[i].x;
      if (depth == max_depth || cells.size() > triangles_.size() + max_added_cells) break;
      for (std::size_t i = begin; i < bounds.size(); ++i) {
        if (bounds[i].y > even_enough * bounds[i].x &&
            area_of(cells[i]) * (bounds[i].y - bounds[i].x) > least_gain * power)
          halve(cells, i);
      }
    }
    parallel_for(cells.size(), 256, [&](std::size_t i) {
      const float bound = shader::luminance(material_.emission) * std::min(bounds[i].x + bounds[i].y, 1.F) / 2;
      cells[i].radiance = cells[i].first_half != no_index || bounds[i].y == 0
                              ? 0
                              : (1 - bound_share) * tried_mean(cells[i]) + bound_share * bound;
    });
  }

 private:
  [[nodiscard]] double area_of(const GlowCell& cell) const { return triangles_[cell.triangle].area * cell.share(); }

  [[nodiscard]] vec2 uv_at(const GlowCell& cell, const vec2& b) const {
    const std::array<vec2, 3>& uvs = triangles_[cell.triangle].uvs;
    return uvs[0] * (1 - b.x - b.y) + uvs[1] * b.x + uvs[2] * b.y;
  }

  /// Of the brightness over a box of texels that holds all that the cell can read.
  [[nodiscard]] vec2 mean_and_rms(const GlowCell& cell) const {
    Bounds<dvec2> box;
    for (const vec2& corner : cell.corners) box.grow(dvec2(uv_at(cell, corner)) * dvec2(size_));
    vec2 sum(0);
    float texels = 0;
    for (const ivec2& rows : wrapped_runs(box.low.y, box.high.y, size_.y, texture_.wrap_v)) {
      for (const ivec2& columns : wrapped_runs(box.low.x, box.high.x, size_.x, texture_.wrap_u)) {
        // Blocks of an eighth to a quarter of the longer side.
        const auto longer = static_cast<unsigned>(std::max(rows.y - rows.x, columns.y - columns.x));
        const int shift = std::clamp<int>(std::bit_width(longer) - 3, 1, static_cast<int>(pyramid_.size()));
        vec3 blocks(0);
        for (int y = rows.x >> shift; y <= rows.y >> shift; ++y) {
          for (int x = columns.x >> shift; x <= columns.y >> shift; ++x)
            blocks += vec3(pyramid_[shift - 1].at(x, y), 1);
        }
        const auto own = static_cast<float>((rows.y - rows.x + 1) * (columns.y - columns.x + 1));
        sum += vec2(blocks) / blocks.z * own;
        texels += own;
      }
    }
    return {sum.x / texels, std::sqrt(sum.y / texels)};
  }

  /// At the middles of 16 equal parts.
  [[nodiscard]] float tried_mean(const GlowCell& cell) const {
    constexpr int across = 4;
    vec3 sum(0);
    for (int k = 0; k < across * across; ++k) {
      vec2 b = (vec2(k % across, k / across) + 1.F / 3) / static_cast<float>(across);
      if (b.x + b.y > 1) b = 1.F - b;
      const vec2 place = cell.corners[0] * (1 - b.x - b.y) + cell.corners[1] * b.x + cell.corners[2] * b.y;
      sum += vec3(look_up(scene_, texture_, uv_at(cell, place), TransferCurve::srgb));
    }
    return shader::luminance(material_.emission * sum) / (across * across);
  }

  /// Across its longest edge in texels, unless that is short already.
  void halve(std::vector<GlowCell>& cells, std::size_t index) const {
    GlowCell& cell = cells[index];
    const auto texels_along = [&](int k) {
      return length((uv_at(cell, cell.corners[(k + 1) % 3]) - uv_at(cell, cell.corners[k])) * vec2(size_));
    };
    const int longest = std::ranges::max(std::array{0, 1, 2}, {}, texels_along);
    if (!(texels_along(longest) > least_texels_across)) return;
    std::rotate(cell.corners.begin(), cell.corners.begin() + longest, cell.corners.end());
    cell.first_half = static_cast<std::uint32_t>(cells.size());
    const auto [a, b, c] = cell.corners;
    const std::uint32_t triangle = cell.triangle;
    cells.push_back({{a, (a + b) / 2.F, c}, triangle});
    cells.push_back({{(a + b) / 2.F, b, c}, triangle});
  }

  const Scene& scene_;
  const Material& material_;
  const Texture& texture_;
  const Pyramid& pyramid_;
  std::span<const GlowingTriangle> triangles_;
  ivec2 size_;
};

}  // namespace

std::vector<GlowCell> GlowFinder::divide(const Material& material, std::span<const GlowingTriangle> triangles) {
  std::vector<GlowCell> cells(triangles.size(), {.radiance = shader::luminance(material.emission)});
  for (std::uint32_t i = 0; i < cells.size(); ++i) cells[i].triangle = i;
  if (const std::optional<Texture>& texture = material.emission_texture) {
    Pyramid& pyramid = pyramids_[texture->image];
    if (pyramid.empty()) pyramid = build_pyramid(scene_.images[texture->image]);
    Divider(scene_, material, *texture, pyramid, triangles).divide(cells);
  }
  return cells;
}

}  // namespace lightkiln

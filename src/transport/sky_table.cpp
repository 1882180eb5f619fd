#include "transport/sky_table.hpp"

#include <cmath>
#include <numbers>
#include <span>

#include "backend/shader_types.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

constexpr int max_width = 2048;
constexpr int max_height = 1024;
/// Radiance stands out above this many times the sky's mean.
constexpr double peak_threshold = 3;
/// Peaks with less of the sky's light are left to scattered rays.
constexpr double least_peak_share = 0.02;

/// The share of the sphere that the rows from `top` to `bottom`, out of `height`, cover.
double band_share(double top, double bottom, int height) {
  return (std::cos(top / height * std::numbers::pi) - std::cos(bottom / height * std::numbers::pi)) / 2;
}

/// Each pixel is the mean, by solid angle, of the part of the source that it covers.
Image<vec4> resample(const Sky& sky) {
  const Image<vec3>& source = sky.image;
  Image<vec4> result(std::min(source.width, max_width), std::min(source.height, max_height));
  const dvec2 step = dvec2(source.width, source.height) / dvec2(result.width, result.height);
  parallel_for(result.height, 8, [&](std::size_t row) {
    const double top = static_cast<double>(row) * step.y;
    for (int y = static_cast<int>(top); y < top + step.y && y < source.height; ++y) {
      const double share = band_share(std::max<double>(y, top), std::min<double>(y + 1, top + step.y), source.height) /
                           band_share(top, top + step.y, source.height) / step.x;
      for (int column = 0; column < result.width; ++column) {
        const double left = column * step.x;
        for (int x = static_cast<int>(left); x < left + step.x && x < source.width; ++x) {
          const double width = std::min<double>(x + 1, left + step.x) - std::max<double>(x, left);
          result.at(column, static_cast<int>(row)) +=
              vec4(source.at(x, y) * sky.color * static_cast<float>(share * width), 0);
        }
      }
    }
  });
  return result;
}

/// Writes the running sums of `weights`, scaled to end at 1, and returns their total.
double write_cdf(std::span<const double> weights, float* cdf) {
  double total = 0;
  for (const double weight : weights) total += weight;
  double sum = 0;
  for (const double weight : weights) {
    *cdf++ = total > 0 ? static_cast<float>(sum / total) : 0;
    sum += weight;
  }
  *cdf = 1;
  return total;
}

}  // namespace

SkyTable build_sky_table(const Sky& sky) {
  SkyTable table{resample(sky), {}};
  Image<vec4>& pixels = table.pixels;
  const std::size_t width = pixels.width;
  const std::size_t height = pixels.height;
  const auto pixel_share = [&](std::size_t y) {
    return band_share(static_cast<double>(y), static_cast<double>(y + 1), pixels.height) / pixels.width;
  };
  double mean = 0;
  for (std::size_t y = 0; y < height; ++y) {
    const double share = pixel_share(y);
    for (std::size_t x = 0; x < width; ++x) mean += shader::luminance(pixels.pixels[y * width + x]) * share;
  }

  // Light samples go only to what stands out of the sky, since guided rays find the rest (Karlik et al. 2019).
  std::vector<float> cdf(height + 1 + height * (width + 1));
  const auto row_cdf = [&](std::size_t y) { return &cdf[height + 1 + y * (width + 1)]; };
  std::vector<double> rows(height);
  parallel_for(height, 8, [&](std::size_t y) {
    std::vector<double> excess(width);
    for (std::size_t x = 0; x < width; ++x)
      excess[x] = std::max(shader::luminance(pixels.pixels[y * width + x]) - peak_threshold * mean, 0.0);
    rows[y] = write_cdf(excess, row_cdf(y)) * pixel_share(y);
  });
  if (write_cdf(rows, cdf.data()) <= least_peak_share * mean) return table;

  // From the rounded CDFs, so that each pdf is exactly that of the samples.
  parallel_for(height, 8, [&](std::size_t y) {
    const float row = (cdf[y + 1] - cdf[y]) * static_cast<float>(width * height);
    for (std::size_t x = 0; x < width; ++x) pixels.pixels[y * width + x].w = row * (row_cdf(y)[x + 1] - row_cdf(y)[x]);
  });
  table.cdf = std::move(cdf);
  return table;
}

}  // namespace lightkiln

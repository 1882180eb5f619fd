#include "render/flip.hpp"

#include <numbers>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

constexpr float pixels_per_degree = 67;
constexpr float pi = std::numbers::pi_v<float>;
constexpr int filter_radius = 10;

using Kernel1D = std::array<vec3, 2 * filter_radius + 1>;

/// From linear sRGB to XYZ over that of its white.
const glm::mat3 to_xyz = [] {
  const glm::mat3 m(0.412391F, 0.212639F, 0.019331F, 0.357584F, 0.715169F, 0.119195F, 0.180481F, 0.072192F, 0.950532F);
  const vec3 white = m * vec3(1);
  return glm::mat3(m[0] / white, m[1] / white, m[2] / white);
}();

vec3 to_opponent(const vec3& xyz) { return {116 * xyz.y - 16, 500 * (xyz.x - xyz.y), 200 * (xyz.y - xyz.z)}; }

/// L*a*b*, with the chroma scaled by the lightness for the Hunt effect.
vec3 to_hunt_lab(const vec3& rgb) {
  constexpr float delta = 6.F / 29;
  const vec3 xyz = to_xyz * clamp(rgb, 0.F, 1.F);
  const vec3 lab = to_opponent(mix(xyz / (3 * delta * delta) + 4.F / 29, pow(xyz, vec3(1.F / 3)),
                                   greaterThan(xyz, vec3(delta * delta * delta))));
  return lab * vec3(1, 0.01F * lab.x, 0.01F * lab.x);
}

float color_distance(const vec3& a, const vec3& b) {
  return std::pow(std::abs(a.x - b.x) + std::hypot(a.y - b.y, a.z - b.z), 0.7F);
}

/// Each channel with kernels of its own along x and along y.
Image<vec3> convolve(const Image<vec3>& image, const Kernel1D& across, const Kernel1D& down) {
  const auto pass = [](const Image<vec3>& source, const Kernel1D& weights, const ivec2& step) {
    Image<vec3> result(source.width, source.height, vec3(0));
    parallel_for(result.pixels.size(), 1024, [&](std::size_t i) {
      for (int k = -filter_radius; k <= filter_radius; ++k) {
        const ivec2 pixel = clamp(ivec2(i % source.width, i / source.width) + step * k, ivec2(0),
                                  ivec2(source.width, source.height) - 1);
        result.pixels[i] += source.at(pixel.x, pixel.y) * weights[k + filter_radius];
      }
    });
    return result;
  };
  return pass(pass(image, across, {1, 0}), down, {0, 1});
}

/// `weight(x)`, scaled so that its positive weights sum to 1 and its negative ones to -1.
template <class Weight>
Kernel1D normalized(const Weight& weight) {
  Kernel1D kernel{};
  std::array<vec3, 2> sums{vec3(1e-30F), vec3(1e-30F)};
  for (int k = -filter_radius; k <= filter_radius; ++k) {
    kernel[k + filter_radius] = weight(static_cast<float>(k));
    sums[0] += max(kernel[k + filter_radius], 0.F);
    sums[1] -= min(kernel[k + filter_radius], 0.F);
  }
  for (vec3& one : kernel) one /= mix(sums[0], sums[1], lessThan(one, vec3(0)));
  return kernel;
}

/// As the eye's contrast sensitivity blurs it. Blue-yellow takes two Gaussians.
Image<vec3> perceived(Image<vec3> image) {
  for (vec3& pixel : image.pixels) pixel = to_opponent(to_xyz * pixel);
  const auto blurred = [&](const vec3& spreads) {
    const Kernel1D kernel =
        normalized([&](float x) { return exp(-std::pow(pi * x / pixels_per_degree, 2.F) / spreads); });
    return convolve(image, kernel, kernel);
  };
  const Image<vec3> first = blurred({0.0047F, 0.0053F, 0.04F});
  const Image<vec3> second = blurred({0.0047F, 0.0053F, 0.025F});
  const vec2 energies(34.1F * std::sqrt(0.04F), 13.5F * std::sqrt(0.025F));
  const glm::mat3 to_rgb = inverse(to_xyz);
  parallel_for(image.pixels.size(), 1024, [&](std::size_t i) {
    const vec3 own = mix(first.pixels[i], second.pixels[i], energies.y / (energies.x + energies.y));
    const float y = (own.x + 16) / 116;
    image.pixels[i] = to_hunt_lab(to_rgb * vec3(y + own.y / 500, y, y - own.z / 200));
  });
  return image;
}

/// The strength of edges in x, and of points in y.
Image<vec3> features(Image<vec3> image) {
  for (vec3& pixel : image.pixels) pixel = vec3((to_xyz * pixel).y);
  constexpr float deviation = 0.5F * 0.082F * pixels_per_degree;
  const auto gaussian = [](float x) { return vec3(std::exp(-x * x / (2 * deviation * deviation))); };
  const Kernel1D derivatives =
      normalized([&](float x) { return gaussian(x) * vec3(-x, x * x / (deviation * deviation) - 1, 0); });
  const Image<vec3> across = convolve(image, derivatives, normalized(gaussian));
  const Image<vec3> down = convolve(image, normalized(gaussian), derivatives);
  for (std::size_t i = 0; i < image.pixels.size(); ++i)
    image.pixels[i] = sqrt(across.pixels[i] * across.pixels[i] + down.pixels[i] * down.pixels[i]);
  return image;
}

}  // namespace

Image<float> flip(const Image<vec3>& image, const Image<vec3>& reference) {
  const std::array colors{perceived(image), perceived(reference)};
  const std::array details{features(image), features(reference)};
  const float largest = color_distance(to_hunt_lab({0, 1, 0}), to_hunt_lab({0, 0, 1}));
  Image<float> errors(image.width, image.height);
  parallel_for(errors.pixels.size(), 1024, [&](std::size_t i) {
    // The lowest 40 % of distances take 95 % of the range.
    const float share = color_distance(colors[0].pixels[i], colors[1].pixels[i]) / largest;
    const float color = share < 0.4F ? share * 0.95F / 0.4F : 0.95F + (share - 0.4F) / 0.6F * 0.05F;
    const vec3 change = abs(details[0].pixels[i] - details[1].pixels[i]);
    errors.pixels[i] = std::pow(color, 1 - std::sqrt(std::max(change.x, change.y) / std::numbers::sqrt2_v<float>));
  });
  return errors;
}

}  // namespace lightkiln

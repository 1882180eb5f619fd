#include "lightmap/stitch.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

/// How much more a seam point's mismatch costs than the same change to a whole texel.
constexpr float seam_weight = 30;
constexpr int max_iterations = 48;

/// The difference between two bilinear samples, weighted.
struct Mismatch {
  std::array<std::uint32_t, 8> unknowns{};
  std::array<float, 8> factors{};
};

/// Minimizes sum(mismatch^2) + sum(stiffness * (x - start)^2).
struct System {
  std::vector<Mismatch> mismatches;
  std::vector<vec3*> pixels;
  std::vector<float> stiffness;

  /// The product of the normal equations' matrix and `x`; without `stiff`, that of the seams' part alone.
  void apply(const std::vector<float>& x, std::vector<float>& product, bool stiff) const {
    for (std::size_t i = 0; i < x.size(); ++i) product[i] = stiff ? stiffness[i] * x[i] : 0;
    for (const Mismatch& mismatch : mismatches) {
      float value = 0;
      for (int k = 0; k < 8; ++k) value += mismatch.factors[k] * x[mismatch.unknowns[k]];
      for (int k = 0; k < 8; ++k) product[mismatch.unknowns[k]] += mismatch.factors[k] * value;
    }
  }
};

/// Costs are divided by brightness, so that a dark texel resists more than a bright one and the scale does not matter.
System build_system(const TexelMap& map, const std::vector<SeamPoint>& seams, std::span<Image<vec3>> pages) {
  System system;
  std::vector<Image<std::uint32_t>> unknown_at(pages.size());
  for (const SeamPoint& seam : seams) {
    std::array<ivec2, 8> taps{};
    Mismatch mismatch;
    float mean = 0;
    float darkest = shader::unlimited;
    float brightest = 0;
    for (int k = 0; k < 8; ++k) {
      const shader::SeamSide& side = seam.sides[k / 4];
      const Image<vec3>& page = pages[map.page_of(side.texel)];
      const vec2 low = floor(side.place - 0.5F);
      const vec2 shares = 1.F - abs(side.place - 0.5F - low - vec2(k % 2, k / 2 % 2));
      // A tap with next to no weight may belong to another chart.
      const bool counts = shares.x * shares.y > 1e-3F;
      taps[k] = clamp(ivec2(counts ? low + vec2(k % 2, k / 2 % 2) : floor(side.place)), ivec2(0),
                      ivec2(page.width, page.height) - 1);
      mismatch.factors[k] = shares.x * shares.y * (k < 4 ? 1.F : -1.F);
      const float light = shader::luminance(page.at(taps[k].x, taps[k].y));
      mean += light * shares.x * shares.y / 2;
      darkest = std::min(darkest, light);
      brightest = std::max(brightest, light);
    }
    if (!(mean > 1e-20F)) continue;
    // Two grids cannot both hold a hard shadow that crosses the seam, and forcing them would smear it along the seam.
    const float contrast = shader::square(2 * (brightest - darkest) / (brightest + darkest));
    const float weight = std::sqrt(seam_weight / (mean * (1 + 4 * contrast * contrast)));
    for (int k = 0; k < 8; ++k) {
      const std::uint32_t page = map.page_of(seam.sides[k / 4].texel);
      if (unknown_at[page].pixels.empty()) unknown_at[page] = {pages[page].width, pages[page].height, no_index};
      std::uint32_t& unknown = unknown_at[page].at(taps[k].x, taps[k].y);
      if (unknown == no_index) {
        unknown = static_cast<std::uint32_t>(system.pixels.size());
        system.pixels.push_back(&pages[page].at(taps[k].x, taps[k].y));
        system.stiffness.push_back(std::max(coverage(map.texels[map.index(page, taps[k])]), 0.1F) /
                                   (shader::luminance(*system.pixels.back()) + 0.01F * mean));
      }
      mismatch.unknowns[k] = unknown;
      mismatch.factors[k] *= weight;
    }
    system.mismatches.push_back(mismatch);
  }
  return system;
}

double inner_product(const std::vector<float>& a, const std::vector<float>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += static_cast<double>(a[i]) * b[i];
  return sum;
}

/// Conjugate gradients, preconditioned by the stiffness, which leaves a condition number of about seam_weight.
std::vector<float> solve(const System& system, int channel) {
  const std::size_t count = system.pixels.size();
  std::vector<float> x(count);
  for (std::size_t i = 0; i < count; ++i) x[i] = (*system.pixels[i])[channel];
  std::vector<float> gradient(count);
  system.apply(x, gradient, false);
  std::vector<float> scaled(count);
  std::vector<float> direction(count, 0);
  std::vector<float> product(count);
  double first_size = 0;
  double last_size = 0;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    for (std::size_t i = 0; i < count; ++i) scaled[i] = gradient[i] / system.stiffness[i];
    const double size = inner_product(gradient, scaled);
    if (iteration == 0) first_size = size;
    if (size <= 1e-5 * first_size) break;
    const auto keep = static_cast<float>(iteration == 0 ? 0 : size / last_size);
    last_size = size;
    for (std::size_t i = 0; i < count; ++i) direction[i] = keep * direction[i] - scaled[i];
    system.apply(direction, product, true);
    const auto step = static_cast<float>(size / inner_product(direction, product));
    for (std::size_t i = 0; i < count; ++i) {
      x[i] += step * direction[i];
      gradient[i] += step * product[i];
    }
  }
  return x;
}

}  // namespace

void stitch(const TexelMap& map, const std::vector<SeamPoint>& seams, std::span<Image<vec3>> pages) {
  const System system = build_system(map, seams, pages);
  parallel_for(3, 1, [&](std::size_t index) {
    const int channel = static_cast<int>(index);
    const std::vector<float> solved = solve(system, channel);
    for (std::size_t i = 0; i < solved.size(); ++i) (*system.pixels[i])[channel] = std::max(solved[i], 0.F);
  });
}

}  // namespace lightkiln

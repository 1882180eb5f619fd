#include "lightmap/stitch.hpp"

#include <algorithm>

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
  void apply(const std::vector<vec4>& x, std::vector<vec4>& product, bool stiff) const {
    for (std::size_t i = 0; i < x.size(); ++i) product[i] = x[i] * (stiff ? stiffness[i] : 0);
    for (const Mismatch& mismatch : mismatches) {
      vec4 value(0);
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
        system.stiffness.push_back(0);
      }
      // Its darkest seam point counts, whose cost could else outweigh it without bound and stall the solver everywhere.
      system.stiffness[unknown] =
          std::max(system.stiffness[unknown], std::max(coverage(map.texels[map.index(page, taps[k])]), 0.1F) /
                                                  (shader::luminance(*system.pixels[unknown]) + 0.01F * mean));
      mismatch.unknowns[k] = unknown;
      mismatch.factors[k] *= weight;
    }
    system.mismatches.push_back(mismatch);
  }
  return system;
}

glm::dvec4 inner_product(const std::vector<vec4>& a, const std::vector<vec4>& b) {
  glm::dvec4 sum(0);
  for (std::size_t i = 0; i < a.size(); ++i) sum += glm::dvec4(a[i]) * glm::dvec4(b[i]);
  return sum;
}

/// Conjugate gradients, preconditioned by the stiffness, which leaves a condition number of about seam_weight. The
/// colours are solved side by side, and a fourth fills the vector.
std::vector<vec4> solve(const System& system) {
  const std::size_t count = system.pixels.size();
  std::vector<vec4> x(count);
  for (std::size_t i = 0; i < count; ++i) x[i] = {*system.pixels[i], 0};
  std::vector<vec4> gradient(count);
  system.apply(x, gradient, false);
  std::vector<vec4> scaled(count);
  std::vector<vec4> direction(count, vec4(0));
  std::vector<vec4> product(count);
  glm::dvec4 first_size(0);
  glm::dvec4 last_size(1);
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    for (std::size_t i = 0; i < count; ++i) scaled[i] = gradient[i] / system.stiffness[i];
    const glm::dvec4 size = inner_product(gradient, scaled);
    if (iteration == 0) first_size = size;
    const glm::bvec4 goes_on = greaterThan(size, 1e-5 * first_size);
    if (!any(goes_on)) break;
    const vec4 keep = mix(glm::dvec4(0), size / last_size, iteration == 0 ? glm::bvec4(false) : goes_on);
    last_size = size;
    for (std::size_t i = 0; i < count; ++i) direction[i] = keep * direction[i] - scaled[i];
    system.apply(direction, product, true);
    const vec4 step = mix(glm::dvec4(0), size / inner_product(direction, product), goes_on);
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
  const std::vector<vec4> solved = solve(system);
  for (std::size_t i = 0; i < solved.size(); ++i) *system.pixels[i] = max(vec3(solved[i]), 0.F);
}

}  // namespace lightkiln

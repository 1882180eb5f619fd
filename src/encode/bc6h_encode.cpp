#include <bit>
#include <numeric>
#include <utility>

#include "encode/bc6h_block.hpp"
#include "encode/floats.hpp"
#include "encode/line_fit.hpp"

// The bits of a half float are close to its logarithm, so squared error in them is relative error.

namespace lightkiln {
namespace {

using namespace bc6h;

/// A mean squared error, over three channels, of about 0.25 % in each.
constexpr float good_enough = 170;
/// A channel this far below its texel's brightest does not show, and must not stretch the endpoints.
constexpr float faint = 1.F / 1024;

using Ends = std::array<vec3, 4>;

class Bc6hEncoder {
 public:
  explicit Bc6hEncoder(const Block& block) : used_(block.used), thorough_(block.effort == Effort::best) {
    for (int i = 0; i < 16; ++i) {
      const vec3 color =
          max(vec3(block.values[i]), std::max({block.values[i].x, block.values[i].y, block.values[i].z, 0.F}) * faint);
      const vec3 halves(to_half(color.x), to_half(color.y), to_half(color.z));
      colors_[i] = (halves + sign(halves) * 0.5F) * (64.F / 31);
      if (used_[i]) center_ = colors_[i];
    }
    for (int i = 0; i < 16; ++i) sums_[i].add(colors_[i] - center_, used_[i] ? 1 : 0);
  }

  Bits128 encode() {
    try_shape({first_single_region_mode, 0});
    if (best_error_ > (thorough_ ? 0.1F : 1) * good_enough * static_cast<float>(std::ranges::count(used_, true))) {
      for (const int shape : likely_shapes(thorough_ ? 8 : 2)) try_shape({0, shape});
    }
    if (thorough_) polish();
    return pack(best_);
  }

 private:
  [[nodiscard]] ColorSums sums_of(unsigned texels) const {
    ColorSums total;
    for (; texels != 0; texels &= texels - 1) total.add(sums_[std::countr_zero(texels)], 1);
    return total;
  }

  /// By what two lines leave off themselves, and what eight steps lose along them.
  [[nodiscard]] std::vector<int> likely_shapes(std::size_t count) const {
    const auto cost = [](const ColorSums& sums) {
      const glm::mat3 m = sums.scatter();
      const vec3 v = m[0] + m[1] + m[2];
      const float along = dot(v, v) > 0 ? dot(v, m * v) / dot(v, v) : 0;
      return m[0][0] + m[1][1] + m[2][2] - 0.985F * along;
    };
    const ColorSums all = sums_of(0xFFFF);
    std::array<float, shapes.size()> costs{};
    for (std::size_t shape = 0; shape < shapes.size(); ++shape) {
      const ColorSums second = sums_of(shapes[shape]);
      ColorSums first = all;
      first.add(second, -1);
      costs[shape] = cost(first) + cost(second);
    }
    std::vector<int> order(shapes.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::partial_sort(order, order.begin() + static_cast<int>(count), {},
                              [&](int shape) { return costs[shape]; });
    order.resize(count);
    return order;
  }

  /// Each region's extremes along its line, with the anchor near the first.
  [[nodiscard]] Ends first_ends(const Unpacked& block) const {
    Ends ends{};
    const unsigned second = block.regions() == 2 ? shapes[block.shape] : 0;
    for (int region = 0; region < block.regions(); ++region) {
      const ColorSums sums = sums_of(region == 0 ? ~second & 0xFFFFU : second);
      const vec3 mean = sums.mean() + center_;
      const vec3 axis = sums.axis();
      vec2 range(0);
      for (int i = 0; i < 16; ++i) {
        const float along = used_[i] && block.region_of(i) == region ? dot(colors_[i] - mean, axis) : 0;
        range = {std::min(range.x, along), std::max(range.y, along)};
      }
      const float anchor = dot(colors_[anchor_of(block.shape, region)] - mean, axis);
      if (2 * anchor > range.x + range.y) std::swap(range.x, range.y);
      ends[2 * region] = mean + axis * range.x;
      ends[2 * region + 1] = mean + axis * range.y;
    }
    return ends;
  }

  static bool fits(const Unpacked& block) {
    const Mode& mode = modes[block.mode];
    const ivec3 most = ivec3(1) << (to_vec3(mode.delta_bits) - 1);
    for (int i = 0; i < 2 * mode.regions; ++i) {
      const ivec3 delta = block.endpoints[i] - block.endpoints[0];
      if (block.endpoints[i] != clamp(block.endpoints[i], 0, (1 << mode.bits) - 1)) return false;
      if (mode.delta_bits[0] != mode.bits && delta != clamp(delta, -most, most - 1)) return false;
    }
    return true;
  }

  static bool quantize(const Ends& ends, Unpacked& block) {
    const int bits = modes[block.mode].bits;
    for (int i = 0; i < 4; ++i) block.endpoints[i] = ivec3(clamp(ends[i], 0.F, 65535.F)) >> (16 - bits);
    return fits(block);
  }

  /// Chooses the indices, keeps the block if it is the best so far, and returns whether it was.
  bool consider(Unpacked& block) {
    const int last = block.regions() == 2 ? 7 : 15;
    float error = 0;
    for (int region = 0; region < block.regions(); ++region) {
      const vec3 start = block.color(2 * region);
      const vec3 step = vec3(block.color(2 * region + 1)) - start;
      const vec3 to_index = step * (static_cast<float>(last) / std::max(dot(step, step), 1.F));
      for (int i = 0; i < 16; ++i) {
        if (block.region_of(i) != region) continue;
        const int most = i == anchor_of(block.shape, region) ? last / 2 : last;
        block.indices[i] =
            static_cast<int>(std::clamp(dot(colors_[i] - start, to_index) + 0.5F, 0.F, static_cast<float>(most)));
        const vec3 miss =
            start + step * (static_cast<float>(weight_of(block.indices[i], block.regions())) / 64) - colors_[i];
        // Black has no relative error to speak of, and must stay black.
        if (used_[i]) error += dot(miss, miss) * (colors_[i] == vec3(0) ? 16.F : 1.F);
      }
    }
    if (error >= best_error_) return false;
    best_error_ = error;
    best_ = block;
    return true;
  }

  void refit(const Unpacked& block, Ends& ends) const {
    std::array<EndSums, 2> sums{};
    for (int i = 0; i < 16; ++i) {
      if (used_[i])
        sums[block.region_of(i)].add(colors_[i], static_cast<float>(weight_of(block.indices[i], block.regions())) / 64,
                                     1);
    }
    sums[0].solve(ends[0], ends[1]);
    sums[1].solve(ends[2], ends[3]);
  }

  /// The finest mode that holds the ends is nearly always the best.
  void try_shape(Unpacked block) {
    static const std::vector<int> single{13, 12, 11, 10};
    static const std::vector<int> split{2, 3, 4, 0, 5, 6, 7, 8, 1, 9};
    const std::vector<int>& order = block.regions() == 1 ? single : split;
    Ends ends = first_ends(block);
    for (int round = 0; round < (thorough_ ? 3 : 2); ++round) {
      if (round > 0) refit(block, ends);
      int tries = thorough_ ? 2 : 1;
      for (const int mode : order) {
        block.mode = mode;
        if (!quantize(ends, block)) continue;
        consider(block);
        if (--tries == 0) break;
      }
    }
  }

  /// Moves each endpoint by a step, in one channel or in all, for as long as that helps.
  void polish() {
    constexpr std::array<ivec3, 4> steps{{{1, 1, 1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (int round = 0, gains = 1; round < 4 && std::exchange(gains, 0) > 0; ++round) {
      for (int move = 0; move < 16 * best_.regions(); ++move) {
        Unpacked block = best_;
        block.endpoints[move / 8] += steps[move / 2 % 4] * (move % 2 == 0 ? 1 : -1);
        if (fits(block) && consider(block)) ++gains;
      }
    }
  }

  std::array<bool, 16> used_;
  bool thorough_;
  std::array<vec3, 16> colors_{};
  vec3 center_{0};  ///< Sums are taken about this, to keep their precision.
  std::array<ColorSums, 16> sums_{};
  Unpacked best_;
  float best_error_ = std::numeric_limits<float>::infinity();
};

}  // namespace

Bits128 encode_bc6h(const Block& block) { return Bc6hEncoder(block).encode(); }

}  // namespace lightkiln

#include <algorithm>
#include <array>

#include "encode/codecs.hpp"

// ETC1's individual and differential modes, and ETC2's planar mode, which suits smooth light.

namespace lightkiln {
namespace {

using Word = std::uint64_t;

constexpr std::array<ivec2, 8> modifiers{
    {{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}}};
constexpr Word flip_bit = Word{1} << 32U;
constexpr Word differential_bit = Word{1} << 33U;

/// The planar mode's colours at (0, 0), (4, 0) and (0, 4) take these bits, from the highest down.
constexpr Word planar_bits = 0x7F7F1BFDFFFFFFFF;
constexpr ivec3 planar_depth{6, 7, 6};

int field(Word bits, int first, int count) { return static_cast<int>(bits >> first) & ((1 << count) - 1); }
ivec3 widen(const ivec3& value, const ivec3& depth) { return value << (8 - depth) | value >> (2 * depth - 8); }
int modifier(int table, int index) { return modifiers[table][index & 1] * (index < 2 ? 1 : -1); }
/// Indices are stored column by column.
int place_in_block(int texel) { return texel % 4 * 4 + texel / 4; }
int half_of(int texel, bool flipped) { return (flipped ? texel / 4 : texel % 4) / 2; }

ivec3 channel_fields(Word bits, int first, int count) {
  return {field(bits, first, count), field(bits, first - 8, count), field(bits, first - 16, count)};
}
ivec3 second_base(Word bits) { return channel_fields(bits, 59, 5) + (channel_fields(bits, 56, 3) ^ 4) - 4; }

/// Only blue's difference overflows.
bool is_planar(Word bits) {
  const ivec3 second = second_base(bits);
  return (bits & differential_bit) != 0 && notEqual(second, clamp(second, 0, 31)) == glm::bvec3(false, false, true);
}

using Corners = std::array<ivec3, 3>;

/// Calls `visit(corner, channel, bit, place)` for each bit of the planar colours.
template <class Visit>
void for_each_planar_bit(const Visit& visit) {
  int place = 64;
  for (int i = 0; i < 9; ++i) {
    for (int bit = planar_depth[i % 3]; bit-- > 0;) {
      while (((planar_bits >> --place) & 1U) == 0) continue;
      visit(i / 3, i % 3, bit, place);
    }
  }
}

ivec3 planar_color(const Corners& corners, int texel) {
  const ivec3 origin = widen(corners[0], planar_depth);
  return clamp((texel % 4 * (widen(corners[1], planar_depth) - origin) +
                texel / 4 * (widen(corners[2], planar_depth) - origin) + 4 * origin + 2) >>
                   2,
               0, 255);
}

struct Candidate {
  float error = std::numeric_limits<float>::infinity();
  Word bits = 0;
  ivec3 base{0};
};

class EtcEncoder {
 public:
  explicit EtcEncoder(const Block& block) : thorough_(block.effort == Effort::best) {
    for (int i = 0; i < 16; ++i) {
      colors_[i] = vec3(block.values[i]) * 255.F;
      weights_[i] = block.used[i] ? relative_weight(block.values[i]) : 0;
    }
  }

  [[nodiscard]] Candidate halves(bool flipped) const {
    Candidate best;
    for (const int depth : {5, 4}) {
      const std::array<std::vector<Candidate>, 2> options{options_for(0, flipped, depth),
                                                          options_for(1, flipped, depth)};
      for (const Candidate& first : options[0]) {
        for (const Candidate& second : options[1]) {
          const ivec3 delta = second.base - first.base;
          if (first.error + second.error >= best.error || (depth == 5 && delta != clamp(delta, -4, 3))) continue;
          const ivec3 bytes = depth == 5 ? first.base << 3 | (delta & 7) : first.base << 4 | second.base;
          best = {first.error + second.error,
                  first.bits | second.bits | (flipped ? flip_bit : 0) | (depth == 5 ? differential_bit : 0)};
          for (int c = 0; c < 3; ++c) best.bits |= static_cast<Word>(bytes[c]) << (56 - 8 * c);
        }
      }
      if (!thorough_ && best.bits != 0) break;
    }
    return best;
  }

  [[nodiscard]] Candidate planar() const {
    glm::mat3 gram(0);
    glm::mat3 products(0);
    const float slight = 1e-3F * std::ranges::max(weights_);
    for (int i = 0; i < 16; ++i) {
      const vec2 place = vec2(i % 4, i >> 2) / 4.F;
      const vec3 shares(1 - place.x - place.y, place);
      gram += outerProduct(shares, shares * (weights_[i] + slight));
      products += outerProduct(colors_[i], shares * (weights_[i] + slight));
    }
    const glm::mat3 exact = products * inverse(gram);
    const ivec3 most = (ivec3(1) << planar_depth) - 1;

    // Channels are independent, so each takes its best of the eight ways to round.
    Corners best{};
    vec3 least(std::numeric_limits<float>::infinity());
    for (int rounding = 0; rounding < 8; ++rounding) {
      Corners corners{};
      for (int k = 0; k < 3; ++k)
        corners[k] = clamp(ivec3(floor(exact[k] / 255.F * vec3(most))) + ((rounding >> k) & 1), ivec3(0), most);
      vec3 errors(0);
      for (int i = 0; i < 16; ++i) {
        const vec3 miss = vec3(planar_color(corners, i)) - colors_[i];
        errors += miss * miss * weights_[i];
      }
      for (int k = 0; k < 3; ++k) best[k] = mix(best[k], corners[k], lessThan(errors, least));
      least = min(least, errors);
    }
    Word bits = differential_bit;
    for_each_planar_bit([&](int corner, int channel, int bit, int place) {
      bits |= static_cast<Word>((best[corner][channel] >> bit) & 1) << place;
    });
    // The bits left over select the mode, and one setting of them always does.
    constexpr Word spare = ~planar_bits & ~differential_bit;
    Word setting = 0;
    while (!is_planar(bits | setting)) setting = (setting - spare) & spare;
    return {least.x + least.y + least.z, bits | setting};
  }

 private:
  [[nodiscard]] Candidate best_table(const ivec3& base, int half, bool flipped, int depth) const {
    const ivec3 color = widen(base, ivec3(depth));
    Candidate best;
    for (int table = 0; table < 8; ++table) {
      Candidate own{0, static_cast<Word>(table) << (37 - 3 * half), base};
      std::array<vec3, 4> palette{};
      for (int index = 0; index < 4; ++index) palette[index] = clamp(color + modifier(table, index), 0, 255);
      for (int i = 0; i < 16 && own.error < best.error; ++i) {
        if (half_of(i, flipped) != half) continue;
        const auto miss = [&](const vec3& entry) { return dot(entry - colors_[i], entry - colors_[i]); };
        const auto* nearest = std::ranges::min_element(palette, {}, miss);
        const auto index = static_cast<Word>(nearest - palette.begin());
        own.error += miss(*nearest) * weights_[i];
        own.bits |= ((index & 1U) | (index >> 1U) << 16U) << place_in_block(i);
      }
      if (own.error < best.error) best = own;
    }
    return best;
  }

  /// Base colours around the half's mean.
  [[nodiscard]] std::vector<Candidate> options_for(int half, bool flipped, int depth) const {
    vec4 sum(0);
    for (int i = 0; i < 16; ++i) sum += vec4(colors_[i], 1) * (half_of(i, flipped) == half ? weights_[i] + 1e-6F : 0);
    const int most = (1 << depth) - 1;
    const vec3 mean = vec3(sum) / sum.w * (static_cast<float>(most) / 255);
    std::vector<Candidate> options;
    // Steps along grey, each rounded afresh, find a base of the right hue.
    const int reach = thorough_ ? 9 : 2;
    for (int step = -reach; step <= reach; ++step) {
      const ivec3 base =
          clamp(ivec3(floor(mean + 0.5F + static_cast<float>(step) * (thorough_ ? 0.25F : 0.4F))), 0, most);
      if (options.empty() || options.back().base != base) options.push_back(best_table(base, half, flipped, depth));
    }
    return options;
  }

  bool thorough_;
  std::array<vec3, 16> colors_{};
  std::array<float, 16> weights_{};
};

}  // namespace

std::uint64_t encode_etc(const Block& block, bool with_etc2) {
  const EtcEncoder encoder(block);
  return std::ranges::min(
             std::array{with_etc2 ? encoder.planar() : Candidate{}, encoder.halves(false), encoder.halves(true)}, {},
             &Candidate::error)
      .bits;
}

BlockValues decode_etc(std::uint64_t bits) {
  Corners corners{};
  const bool planar = is_planar(bits);
  if (planar)
    for_each_planar_bit(
        [&](int corner, int channel, int bit, int place) { corners[corner][channel] |= field(bits, place, 1) << bit; });
  const std::array<ivec3, 2> bases =
      (bits & differential_bit) != 0
          ? std::array{widen(channel_fields(bits, 59, 5), ivec3(5)), widen(second_base(bits) & 31, ivec3(5))}
          : std::array{channel_fields(bits, 60, 4) * 17, channel_fields(bits, 56, 4) * 17};
  BlockValues values;
  for (int i = 0; i < 16; ++i) {
    const int half = half_of(i, (bits & flip_bit) != 0);
    const int index = field(bits, place_in_block(i), 1) | field(bits, 16 + place_in_block(i), 1) << 1;
    const ivec3 color =
        planar ? planar_color(corners, i) : clamp(bases[half] + modifier(field(bits, 37 - 3 * half, 3), index), 0, 255);
    values[i] = vec4(color, 255) / 255.F;
  }
  return values;
}

}  // namespace lightkiln

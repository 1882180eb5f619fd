#include "core/parallel.hpp"

#include <algorithm>
#include <array>
#include "core/shared_bytes.hpp"
#include "encode/codecs.hpp"
#include "encode/line_fit.hpp"

// PVRTC blends two images of a quarter of the size, enlarged bilinearly and wrapping round, by two bits a texel.

namespace lightkiln {
namespace {

/// In eighths.
constexpr std::array<int, 4> blends{0, 3, 5, 8};

/// Five bits a channel. The first has only four of blue.
using Pair = std::array<ivec3, 2>;

struct Layers {
  Image<Pair> pairs;
  Image<std::uint8_t> modulation;

  explicit Layers(int side) : pairs(side / 4, side / 4), modulation(side, side) {}

  /// Both colours at a texel, times 16.
  [[nodiscard]] Pair enlarged(const ivec2& texel) const {
    const ivec2 past = (texel - 2) & 3;
    Pair sums{};
    for (int k = 0; k < 4; ++k) {
      const ivec2 side(k & 1, k >> 1);
      const ivec2 block = (((texel - 2) >> 2) + side) & (pairs.width - 1);
      const ivec2 shares = mix(4 - past, past, equal(side, ivec2(1)));
      for (int i = 0; i < 2; ++i) sums[i] += pairs.at(block.x, block.y)[i] * (shares.x * shares.y);
    }
    return sums;
  }
};

vec3 blend(const Pair& enlarged, int code) {
  const auto widen = [](const ivec3& sum) { return (sum >> 1) + (sum >> 6); };
  return vec3((widen(enlarged[0]) * (8 - blends[code]) + widen(enlarged[1]) * blends[code]) / 8) / 255.F;
}

ivec3 widen_blue(const ivec3& color) { return {color.x, color.y, color.z << 1 | color.z >> 3}; }

Pair quantize(const vec3& low, const vec3& high) {
  return {widen_blue(clamp(low, 0.F, 1.F) * vec3(31, 31, 15) + 0.5F), clamp(high, 0.F, 1.F) * 31.F + 0.5F};
}

std::size_t morton_index(int x, int y) {
  std::size_t index = 0;
  for (int bit = 0; bit < 15; ++bit)
    index |= static_cast<std::size_t>(((y >> bit) & 1) | ((x >> bit) & 1) << 1) << (2 * bit);
  return index;
}

class PvrtcEncoder {
 public:
  explicit PvrtcEncoder(const CodecInput& input) : input_(input), layers_(std::max(input.values.width, 8)) {
    for_each_block(1, {0, 0}, [&](const ivec2& block) {
      Bounds<vec3> range;
      for (int i = 0; i < 16; ++i) range.grow(color_at(block * 4 + ivec2(i % 4, i / 4)));
      layers_.pairs.at(block.x, block.y) = quantize(range.low, range.high);
    });
    for (int round = 0; round < (input.effort == Effort::best ? 16 : 5); ++round) {
      modulate();
      // Blocks two apart share no texel.
      for (int phase = 0; phase < 4; ++phase)
        for_each_block(2, {phase & 1, phase >> 1}, [&](const ivec2& block) { refit(block); });
    }
    modulate();
  }

  [[nodiscard]] const Layers& layers() const { return layers_; }

 private:
  template <class Visit>
  void for_each_block(int stride, const ivec2& first, const Visit& visit) {
    parallel_for(layers_.pairs.height / stride, 1, [&](std::size_t row) {
      for (int x = first.x; x < layers_.pairs.width; x += stride)
        visit(ivec2(x, first.y + static_cast<int>(row) * stride));
    });
  }

  [[nodiscard]] std::size_t index_of(const ivec2& texel) const {
    const ivec2 wrapped = texel & (input_.values.width - 1);
    return input_.values.index(wrapped.x, wrapped.y);
  }
  [[nodiscard]] vec3 color_at(const ivec2& texel) const { return input_.values.pixels[index_of(texel)]; }

  void modulate() {
    for_each_block(1, {0, 0}, [&](const ivec2& block) {
      for (int i = 0; i < 16; ++i) {
        const ivec2 texel = block * 4 + ivec2(i % 4, i / 4);
        const Pair ends = layers_.enlarged(texel);
        layers_.modulation.at(texel.x, texel.y) = std::ranges::min(
            std::array{0, 1, 2, 3}, {}, [&](int code) { return distance(blend(ends, code), color_at(texel)); });
      }
    });
  }

  /// The block's two colours by least squares over the 7 x 7 texels that they reach, with all else held.
  void refit(const ivec2& block) {
    Pair& pair = layers_.pairs.at(block.x, block.y);
    vec3 low = vec3(pair[0]) / 31.F;
    vec3 high = vec3(pair[1]) / 31.F;
    EndSums sums;
    for (int i = 0; i < 49; ++i) {
      const ivec2 step(i % 7 - 3, i / 7 - 3);
      const ivec2 texel = (block * 4 + 2 + step) & (layers_.modulation.width - 1);
      if (input_.used.pixels[index_of(texel)] == 0) continue;
      const float share = static_cast<float>((4 - std::abs(step.x)) * (4 - std::abs(step.y))) / 16;
      const int code = layers_.modulation.at(texel.x, texel.y);
      const float t = static_cast<float>(blends[code]) / 8;
      const vec3 wanted = mix(low, high, t) + (color_at(texel) - blend(layers_.enlarged(texel), code)) / share;
      sums.add(wanted, t, share * share * relative_weight(color_at(texel)));
    }
    sums.solve(low, high);
    pair = quantize(low, high);
  }

  const CodecInput& input_;
  Layers layers_;
};

}  // namespace

Bytes encode_pvrtc(const CodecInput& input) {
  const PvrtcEncoder encoder(input);
  const Layers& layers = encoder.layers();
  std::vector<uvec2> words(layers.pairs.pixels.size());
  constexpr std::uint32_t opaque = 0x80008000;
  for (int y = 0; y < layers.pairs.height; ++y) {
    for (int x = 0; x < layers.pairs.width; ++x) {
      const auto& [low, high] = layers.pairs.at(x, y);
      uvec2& word = words[morton_index(x, y)];
      word = {0, opaque | (high.x << 10 | high.y << 5 | high.z) << 16 | low.x << 10 | low.y << 5 | (low.z & 30)};
      for (int i = 0; i < 16; ++i)
        word.x |= std::uint32_t{layers.modulation.at(4 * x + i % 4, 4 * y + i / 4)} << (2 * i);
    }
  }
  return std::move(texture_from(Storage::pvrtc, {}, words).levels[0]);
}

Image<vec4> decode_pvrtc(std::span<const std::byte> bytes, const ivec2& size) {
  Layers layers(std::max(size.x, 8));
  for (int y = 0; y < layers.pairs.height; ++y) {
    for (int x = 0; x < layers.pairs.width; ++x) {
      const auto word = load_unaligned<uvec2>(&bytes[morton_index(x, y) * sizeof(uvec2)]);
      layers.pairs.at(x, y) = {widen_blue(uvec3(word.y) >> uvec3(10, 5, 1) & uvec3(31, 31, 15)),
                               uvec3(word.y) >> uvec3(26, 21, 16) & 31U};
      for (int i = 0; i < 16; ++i) layers.modulation.at(4 * x + i % 4, 4 * y + i / 4) = (word.x >> (2 * i)) & 3U;
    }
  }
  Image<vec4> image(size.x, size.y);
  parallel_for(size.y, 8, [&](std::size_t row) {
    for (ivec2 texel(0, row); texel.x < size.x; ++texel.x)
      image.at(texel.x, texel.y) = {blend(layers.enlarged(texel), layers.modulation.at(texel.x, texel.y)), 1};
  });
  return image;
}

}  // namespace lightkiln

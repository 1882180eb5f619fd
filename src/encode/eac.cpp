#include <algorithm>

#include "encode/codecs.hpp"

// The alpha of ETC2 RGBA.

namespace lightkiln {
namespace {

/// How far below the base each table's first four entries lie. The other four lie as far above it, less one.
constexpr std::array<std::array<int, 4>, 16> tables{{{3, 6, 9, 15},
                                                     {3, 7, 10, 13},
                                                     {2, 5, 8, 13},
                                                     {2, 4, 6, 13},
                                                     {3, 6, 8, 12},
                                                     {3, 7, 9, 11},
                                                     {4, 7, 8, 11},
                                                     {3, 5, 8, 11},
                                                     {2, 6, 8, 10},
                                                     {2, 5, 8, 10},
                                                     {2, 4, 8, 10},
                                                     {2, 5, 7, 10},
                                                     {3, 4, 7, 10},
                                                     {1, 2, 3, 10},
                                                     {4, 6, 8, 9},
                                                     {3, 5, 7, 9}}};

int entry(int base, int multiplier, int table, int index) {
  return std::clamp(base + multiplier * (index < 4 ? -tables[table][index] : tables[table][index - 4] - 1), 0, 255);
}

int shift_of(int texel) { return 45 - 3 * (texel % 4 * 4 + texel / 4); }

}  // namespace

std::uint64_t encode_eac_alpha(const Block& block) {
  std::array<int, 16> alphas{};
  ivec2 range(255, 0);
  for (int i = 0; i < 16; ++i) {
    alphas[i] = static_cast<int>(std::lround(block.values[i].w * 255));
    if (block.used[i]) range = {std::min(range.x, alphas[i]), std::max(range.y, alphas[i])};
  }
  std::uint64_t best = 0;
  int least = std::numeric_limits<int>::max();
  // The fourteenth table comes first, since it alone has the base itself.
  for (int turn = 0; turn < 32 && least > 0; ++turn) {
    const int table = (turn / 2 + 13) % 16;
    const int multiplier = std::clamp((range.y - range.x) / (2 * tables[table][3] - 1) + turn % 2, 1, 15);
    const int base = std::min((range.x + range.y + multiplier) / 2, 255);
    auto bits = static_cast<std::uint64_t>(base << 8 | multiplier << 4 | table) << 48U;
    int error = 0;
    for (int i = 0; i < 16 && error < least; ++i) {
      // The distance in the high bits, and the index in the low ones.
      int nearest = std::numeric_limits<int>::max();
      for (int index = 0; index < 8; ++index)
        nearest = std::min(nearest, std::abs(entry(base, multiplier, table, index) - alphas[i]) << 3 | index);
      error += block.used[i] ? (nearest >> 3) * (nearest >> 3) : 0;
      bits |= static_cast<std::uint64_t>(nearest & 7) << shift_of(i);
    }
    if (error >= least) continue;
    least = error;
    best = bits;
  }
  return best;
}

void decode_eac_alpha(std::uint64_t bits, BlockValues& values) {
  const auto head = static_cast<int>(bits >> 48U);
  for (int i = 0; i < 16; ++i)
    values[i].w =
        static_cast<float>(entry(head >> 8, (head >> 4) & 15, head & 15, static_cast<int>(bits >> shift_of(i)) & 7)) /
        255;
}

}  // namespace lightkiln

#include "encode/bc6h_block.hpp"

#include <sstream>

#include "encode/floats.hpp"

namespace lightkiln {
namespace bc6h {

// clang-format off
const std::array<Mode, mode_count> modes{{
    {0, 2, 10, {5, 5, 5}, "gy4 by4 bz4 rw09 gw09 bw09 rx04 gz4 gy03 gx04 bz0 gz03 bx04 bz1 by03 ry04 bz2 rz04 bz3"},
    {1, 2, 7, {6, 6, 6}, "gy5 gz45 rw06 bz01 by4 gw06 by5 bz2 gy4 bw06 bz3 bz54 rx05 gy03 gx05 gz03 bx05 by03 ry05 rz05"},
    {2, 2, 11, {5, 4, 4}, "rw09 gw09 bw09 rx04 rwA gy03 gx03 gwA bz0 gz03 bx03 bwA bz1 by03 ry04 bz2 rz04 bz3"},
    {6, 2, 11, {4, 5, 4}, "rw09 gw09 bw09 rx03 rwA gz4 gy03 gx04 gwA gz03 bx03 bwA bz1 by03 ry03 bz0 bz2 rz03 gy4 bz3"},
    {10, 2, 11, {4, 4, 5}, "rw09 gw09 bw09 rx03 rwA by4 gy03 gx03 gwA bz0 gz03 bx04 bwA by03 ry03 bz12 rz03 bz43"},
    {14, 2, 9, {5, 5, 5}, "rw08 by4 gw08 gy4 bw08 bz4 rx04 gz4 gy03 gx04 bz0 gz03 bx04 bz1 by03 ry04 bz2 rz04 bz3"},
    {18, 2, 8, {6, 5, 5}, "rw07 gz4 by4 gw07 bz2 gy4 bw07 bz34 rx05 gy03 gx04 bz0 gz03 bx04 bz1 by03 ry05 rz05"},
    {22, 2, 8, {5, 6, 5}, "rw07 bz0 by4 gw07 gy54 bw07 gz5 bz4 rx04 gz4 gy03 gx05 gz03 bx04 bz1 by03 ry04 bz2 rz04 bz3"},
    {26, 2, 8, {5, 5, 6}, "rw07 bz1 by4 gw07 by5 gy4 bw07 bz54 rx04 gz4 gy03 gx04 bz0 gz03 bx05 by03 ry04 bz2 rz04 bz3"},
    {30, 2, 6, {6, 6, 6}, "rw05 gz4 bz01 by4 gw05 gy5 by5 bz2 gy4 bw05 gz5 bz3 bz54 rx05 gy03 gx05 gz03 bx05 by03 ry05 rz05"},
    {3, 1, 10, {10, 10, 10}, "rw09 gw09 bw09 rx09 gx09 bx09"},
    {7, 1, 11, {9, 9, 9}, "rw09 gw09 bw09 rx08 rwA gx08 gwA bx08 bwA"},
    {11, 1, 12, {8, 8, 8}, "rw09 gw09 bw09 rx07 rwBA gx07 gwBA bx07 bwBA"},
    {15, 1, 16, {4, 4, 4}, "rw09 gw09 bw09 rx03 rwFA gx03 gwFA bx03 bwFA"},
}};
// clang-format on

namespace {

struct HeaderBit {
  int endpoint;
  int channel;
  int bit;
};

const std::vector<HeaderBit>& header_of(int mode) {
  static const auto headers = [] {
    std::array<std::vector<HeaderBit>, mode_count> all;
    const auto digit = [](char c) { return c <= '9' ? c - '0' : c - 'A' + 10; };
    for (int i = 0; i < mode_count; ++i) {
      std::istringstream words(modes[i].layout);
      for (std::string word; words >> word;) {
        const int last = digit(word.back());
        for (int bit = digit(word[2]);; bit += bit < last ? 1 : -1) {
          all[i].push_back({word[1] - 'w', word[0] == 'r' ? 0 : word[0] == 'g' ? 1 : 2, bit});
          if (bit == last) break;
        }
      }
    }
    return all;
  }();
  return headers[mode];
}

/// Calls `field(value, first_bit, bits)` for each field after the mode's code, in their order in the block.
template <class Field>
void for_each_field(Unpacked& block, const Field& field) {
  for (const HeaderBit& bit : header_of(block.mode)) field(block.endpoints[bit.endpoint][bit.channel], bit.bit, 1);
  if (block.regions() == 2) field(block.shape, 0, 5);
  for (int texel = 0; texel < 16; ++texel) {
    const bool is_anchor = texel == anchor_of(block.shape, block.region_of(texel));
    field(block.indices[texel], 0, (block.regions() == 2 ? 3 : 4) - (is_anchor ? 1 : 0));
  }
}

int code_bits(const Mode& mode) { return mode.code < 2 ? 2 : 5; }
bool has_deltas(const Mode& mode) { return mode.delta_bits[0] != mode.bits; }

}  // namespace

Bits128 pack(const Unpacked& block) {
  const Mode& mode = modes[block.mode];
  Unpacked stored = block;
  for (int i = 1; i < 4 && has_deltas(mode); ++i) stored.endpoints[i] -= block.endpoints[0];
  Bits128 bits{mode.code, 0};
  int at = code_bits(mode);
  for_each_field(stored, [&](int value, int first, int count) {
    for (int k = 0; k < count; ++k, ++at)
      bits[at / 64] |= static_cast<std::uint64_t>((value >> (first + k)) & 1) << (at % 64);
  });
  return bits;
}

}  // namespace bc6h

BlockValues decode_bc6h(const Bits128& bits) {
  using namespace bc6h;
  BlockValues values;
  values.fill({0, 0, 0, 1});
  const auto* mode = std::ranges::find_if(
      modes, [&](const Mode& one) { return (bits[0] & ((1U << code_bits(one)) - 1)) == one.code; });
  if (mode == modes.end()) return values;
  Unpacked block{static_cast<int>(mode - modes.begin())};
  int at = code_bits(*mode);
  for_each_field(block, [&](auto& value, int first, int count) {
    for (int k = 0; k < count; ++k, ++at) value |= ((bits[at / 64] >> (at % 64)) & 1U) << (first + k);
  });
  const ivec3 sign = ivec3(1) << (to_vec3(mode->delta_bits) - 1);
  for (int i = 1; i < 4 && has_deltas(*mode); ++i)
    block.endpoints[i] = (block.endpoints[0] + (block.endpoints[i] ^ sign) - sign) & ((1 << mode->bits) - 1);
  for (int texel = 0; texel < 16; ++texel) {
    const int first = 2 * block.region_of(texel);
    const int weight = weight_of(block.indices[texel], mode->regions);
    const ivec3 half = ((block.color(first) * (64 - weight) + block.color(first + 1) * weight + 32) >> 6) * 31 >> 6;
    values[texel] = {from_half(half.x), from_half(half.y), from_half(half.z), 1};
  }
  return values;
}

}  // namespace lightkiln

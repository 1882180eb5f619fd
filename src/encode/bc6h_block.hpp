// The bits of unsigned BC6H. Colours here are the bits of half floats times 64 / 31, in which the format interpolates.
#pragma once

#include "encode/codecs.hpp"

namespace lightkiln::bc6h {

struct Mode {
  std::uint32_t code;
  int regions;
  int bits;                       ///< Of an endpoint.
  std::array<int, 3> delta_bits;  ///< Of the other endpoints' differences from the first; `bits` if they stand alone.
  /// The order of the header's bits: a channel, an endpoint from w to z, and one bit or the first and last in hex.
  const char* layout;
};

inline constexpr int mode_count = 14;
inline constexpr int first_single_region_mode = 10;
extern const std::array<Mode, mode_count> modes;

/// For each shape, a bit for each texel of the second region.
inline constexpr std::array<std::uint16_t, 32> shapes{0xCCCC, 0x8888, 0xEEEE, 0xECC8, 0xC880, 0xFEEC, 0xFEC8, 0xEC80,
                                                      0xC800, 0xFFEC, 0xFE80, 0xE800, 0xFFE8, 0xFF00, 0xFFF0, 0xF000,
                                                      0xF710, 0x008E, 0x7100, 0x08CE, 0x008C, 0x7310, 0x3100, 0x8CCE,
                                                      0x088C, 0x3110, 0x6666, 0x366C, 0x17E8, 0x0FF0, 0x718E, 0x399C};

/// The texel of a region whose index lacks its top bit.
constexpr int anchor_of(int shape, int region) {
  constexpr std::array late{15, 2, 8, 2, 2, 8, 8, 15, 2, 8, 2, 2, 8, 8, 2, 2};
  return region == 0 ? 0 : shape < 16 ? 15 : late[shape - 16];
}

/// Out of 64.
constexpr int weight_of(int index, int regions) { return regions == 1 ? (index * 64 + 7) / 15 : (index * 64 + 3) / 7; }

constexpr int unquantize(int value, int bits) {
  if (bits >= 15 || value == 0) return value;
  return value == (1 << bits) - 1 ? 0xFFFF : ((value << 16) + 0x8000) >> bits;
}

struct Unpacked {
  int mode = 0;
  int shape = 0;
  std::array<ivec3, 4> endpoints{};  ///< Two for each region, whole and not as differences.
  std::array<std::uint8_t, 16> indices{};

  [[nodiscard]] int regions() const { return mode < first_single_region_mode ? 2 : 1; }
  [[nodiscard]] int region_of(int texel) const { return regions() == 2 ? (shapes[shape] >> texel) & 1 : 0; }
  [[nodiscard]] ivec3 color(int endpoint) const {
    const int bits = modes[mode].bits;
    return {unquantize(endpoints[endpoint].x, bits), unquantize(endpoints[endpoint].y, bits),
            unquantize(endpoints[endpoint].z, bits)};
  }
};

Bits128 pack(const Unpacked& block);

}  // namespace lightkiln::bc6h

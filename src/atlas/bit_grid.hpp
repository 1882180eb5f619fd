// A grid of bits, for the footprints of charts and the used parts of pages.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/math.hpp"

namespace lightkiln {

/// One bit a texel, row by row.
class BitGrid {
 public:
  BitGrid() = default;
  explicit BitGrid(const ivec2& size)
      : size_(size), stride_((size.x + 63) / 64), words_(static_cast<std::size_t>(stride_ + 1) * size.y, 0) {}

  [[nodiscard]] const ivec2& size() const { return size_; }
  [[nodiscard]] int stride() const { return stride_; }
  [[nodiscard]] std::uint64_t word(int index, int y) const { return words_[place_of(index, y)]; }

  /// The 64 bits from x on, which must be in the row, with zeros past the row's end.
  [[nodiscard]] std::uint64_t bits_from(int x, int y) const {
    const std::uint64_t* first = &words_[place_of(static_cast<int>(static_cast<unsigned>(x) / 64), y)];
    const unsigned shift = static_cast<unsigned>(x) % 64;
    return first[0] >> shift | first[1] << 1U << (63 - shift);
  }

  /// Sets the set ones of 64 bits from x on, which must lie within the row.
  void add_bits(int x, int y, std::uint64_t bits) {
    if (bits == 0) return;
    std::uint64_t* first = &words_[place_of(x / 64, y)];
    first[0] |= bits << (x % 64);
    first[1] |= bits >> 1U >> (63 - x % 64);
  }

  /// Sets [begin, end) of a row.
  void add_run(int begin, int end, int y) {
    for (int x = begin; x < end; x += 64) add_bits(x, y, ~std::uint64_t{0} >> (64 - std::min(end - x, 64)));
  }

  void add(const BitGrid& other, const ivec2& at) {
    for (int y = 0; y < other.size_.y; ++y) {
      for (int index = 0; index < other.stride_; ++index) add_bits(at.x + 64 * index, at.y + y, other.word(index, y));
    }
  }

  /// Calls `visit(x, y)` for each set bit.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int y = 0; y < size_.y; ++y) {
      for (int index = 0; index < stride_; ++index) {
        for (std::uint64_t bits = word(index, y); bits != 0; bits &= bits - 1)
          visit(64 * index + std::countr_zero(bits), y);
      }
    }
  }

  [[nodiscard]] std::size_t count() const {
    std::size_t total = 0;
    for (const std::uint64_t bits : words_) total += std::popcount(bits);
    return total;
  }

  /// Turned by a quarter: (x, y) goes to (height - 1 - y, x).
  [[nodiscard]] BitGrid turned() const {
    BitGrid result({size_.y, size_.x});
    for_each([&](int x, int y) { result.add_bits(size_.y - 1 - y, x, 1); });
    return result;
  }

 private:
  /// Each row ends in a spare word of zeros, so that reading across words needs no branch.
  [[nodiscard]] std::size_t place_of(int index, int y) const {
    return static_cast<std::size_t>(y) * (stride_ + 1) + index;
  }

  ivec2 size_{0};
  int stride_ = 0;
  std::vector<std::uint64_t> words_;
};

}  // namespace lightkiln

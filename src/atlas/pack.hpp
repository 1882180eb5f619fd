// Nests shapes on pages.
#pragma once

#include <span>
#include <vector>

#include "atlas/bit_grid.hpp"

namespace lightkiln {

struct PackItem {
  const BitGrid* shape = nullptr;
  bool may_turn = true;
  std::uint32_t owner = 0;
};

struct Spot {
  std::uint32_t page = 0;
  ivec2 corner{0};
  int turns = 0;  ///< Of BitGrid::turned().

  /// Where a place in a shape of that size, before turning, ends up.
  [[nodiscard]] vec2 locate(vec2 place, ivec2 size) const {
    for (int turn = 0; turn < turns; ++turn) {
      place = {static_cast<float>(size.y) - place.y, place.x};
      size = {size.y, size.x};
    }
    return place + vec2(corner);
  }
};

struct Packing {
  std::vector<ivec2> pages;  ///< Each just large enough.
  std::vector<Spot> spots;   ///< For each item.
};

/// Nests the shapes, none of which is larger than `max_side`, so that no two share a cell.
Packing pack(std::span<const PackItem> items, int max_side);

/// The same on pages of one size, with all the shapes of an owner on one page unless they are too many for any.
Packing pack_as_array(std::span<const PackItem> items, int max_side);

/// Nests the shapes in what is free of the pages `taken`, and then on new ones of `new_size`, which each shape fits. An
/// owner's shapes lie on one page where they can. No page shrinks.
Packing pack_among(std::span<const PackItem> items, std::span<const BitGrid> taken, const ivec2& new_size);

}  // namespace lightkiln

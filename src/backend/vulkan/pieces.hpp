// Cuts the geometry into the bottom levels of an acceleration structure, each small enough to build in one submit.
#pragma once

#include <vector>

#include "backend/geometry.hpp"

namespace lightkiln::vulkan {

struct Pieces {
  /// The most triangles in a piece, and in one submit's builds.
  std::uint32_t limit = 0;
  /// Each is a bottom level. The ranges of one that was cut from a larger shape are in `triangles`.
  struct Piece {
    Shape shape;
    bool is_cut = false;
  };
  std::vector<Piece> pieces;
  /// The buffer piece_triangles: indices into Geometry::triangles.
  std::vector<std::uint32_t> triangles;
  /// The buffer placed_pieces, with an entry for each of the top level's: the start of its piece's opaque range, that
  /// of the see-through one, its instance or shader::none, and whether the piece is cut.
  std::vector<uvec4> placed;
  std::vector<std::uint32_t> piece_of_placed;
};

/// `room` is the device memory, in bytes, that the structure may take while it is built.
Pieces cut_into_pieces(const Geometry& geometry, std::size_t room);

}  // namespace lightkiln::vulkan

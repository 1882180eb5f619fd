#include "backend/vulkan/pieces.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace lightkiln::vulkan {
namespace {

/// A quarter of a second at two million triangles a second, which allows for a slow integrated GPU. Fewer would put
/// ordinary scenes in several pieces, and a ray pays for each that it enters.
constexpr std::size_t max_piece_triangles = 1U << 19U;
/// Below this, the pieces' own headers outweigh the scratch memory that is saved.
constexpr std::size_t min_piece_triangles = 1U << 12U;
/// Allowing a driver 256 bytes of scratch for each triangle, this keeps the scratch to an eighth of the room.
constexpr std::size_t room_per_triangle = 2048;

struct Centroid {
  vec3 place;
  std::uint32_t triangle;
};

void add_cut_piece(std::span<Centroid> centroids, std::uint32_t first_see_through, Pieces& pieces) {
  const auto first = static_cast<std::uint32_t>(pieces.triangles.size());
  for (const Centroid& centroid : centroids) pieces.triangles.push_back(centroid.triangle);
  const std::span own = std::span(pieces.triangles).subspan(first);
  const auto is_opaque = [&](std::uint32_t triangle) { return triangle < first_see_through; };
  const auto opaque = static_cast<std::uint32_t>(std::partition(own.begin(), own.end(), is_opaque) - own.begin());
  const auto see_through = static_cast<std::uint32_t>(own.size()) - opaque;
  pieces.pieces.push_back({{{first, opaque}, {first + opaque, see_through}}, true});
}

/// By place and not by index, so that the pieces hardly overlap.
void cut(std::span<Centroid> centroids, std::uint32_t first_see_through, Pieces& pieces) {
  const std::size_t parts = (centroids.size() + pieces.limit - 1) / pieces.limit;
  if (parts == 1) return add_cut_piece(centroids, first_see_through, pieces);
  Bounds<vec3> bounds;
  for (const Centroid& centroid : centroids) bounds.grow(centroid.place);
  const int axis = longest_axis(bounds.size());
  const std::size_t middle = centroids.size() * (parts / 2) / parts;
  std::ranges::nth_element(centroids, centroids.begin() + static_cast<std::ptrdiff_t>(middle), {},
                           [&](const Centroid& centroid) { return centroid.place[axis]; });
  cut(centroids.first(middle), first_see_through, pieces);
  cut(centroids.subspan(middle), first_see_through, pieces);
}

/// Returns the first of its pieces, and the one after its last.
uvec2 add_shape(const Geometry& geometry, const Shape& shape, Pieces& pieces) {
  const std::size_t first = pieces.pieces.size();
  if (shape.traced_count() > pieces.limit) {
    std::vector<Centroid> centroids(shape.traced_count());
    parallel_for(centroids.size(), 4096, [&](std::size_t i) {
      const auto [a, b, c] = geometry.corners(shape.triangle(i));
      centroids[i] = {(a + b + c) / 3.F, shape.triangle(i)};
    });
    cut(centroids, geometry.first_see_through, pieces);
  } else if (shape.traced_count() > 0) {
    pieces.pieces.push_back({shape});
  }
  return {first, pieces.pieces.size()};
}

void place(const uvec2& range, std::uint32_t instance, Pieces& pieces) {
  for (std::uint32_t index = range.x; index < range.y; ++index) {
    const auto& [shape, is_cut] = pieces.pieces[index];
    pieces.placed.emplace_back(shape.opaque.first, shape.see_through.first, instance, is_cut ? 1 : 0);
    pieces.piece_of_placed.push_back(index);
  }
}

}  // namespace

Pieces cut_into_pieces(const Geometry& geometry, std::size_t room) {
  Pieces pieces;
  pieces.limit =
      static_cast<std::uint32_t>(std::clamp(room / room_per_triangle, min_piece_triangles, max_piece_triangles));
  place(add_shape(geometry, geometry.flattened(), pieces), shader::none, pieces);
  std::vector<uvec2> ranges;
  for (const Shape& prototype : geometry.prototypes) ranges.push_back(add_shape(geometry, prototype, pieces));
  for (std::uint32_t i = 0; i < geometry.instances.size(); ++i)
    place(ranges[geometry.instances[i].prototype], i, pieces);
  return pieces;
}

}  // namespace lightkiln::vulkan

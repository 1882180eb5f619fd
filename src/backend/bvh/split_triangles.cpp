#include "backend/bvh/split_triangles.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"

namespace lightkiln {
namespace {

using Corners = std::array<vec3, 3>;

Bounds<vec3> bounds_of(const Corners& corners) {
  Bounds<vec3> bounds;
  for (const vec3& corner : corners) bounds.grow(corner);
  return bounds;
}

/// Grows with the box's surface beyond what it would have if the triangle were half of a wall along the axes.
float priority(const Corners& corners) {
  const dvec3 size = bounds_of(corners).size();
  const dvec3 area = abs(cross(dvec3(corners[1] - corners[0]), dvec3(corners[2] - corners[0])));
  const double waste = 2 * (size.x * size.y + size.y * size.z + size.z * size.x) - 2 * (area.x + area.y + area.z);
  return static_cast<float>(std::cbrt(std::max(waste, 0.0) * std::max({size.x, size.y, size.z})));
}

/// The roundest number, in binary, within the middle half of a range.
float round_plane(float low, float high) {
  const float step = std::exp2(std::floor(std::log2((high - low) / 2)));
  const float coarse = std::round((low + high) / (4 * step)) * 2 * step;
  return std::abs(coarse - (low + high) / 2) <= (high - low) / 4 ? coarse
                                                                 : std::round((low + high) / (2 * step)) * step;
}

void split(const Corners& corners, const Bounds<vec3>& part, std::uint32_t triangle, std::span<ItemBox> boxes) {
  const int axis = longest_axis(part.size());
  const float low = part.low[axis];
  const float high = part.high[axis];
  // Widened by the rounding of the cut, so that the parts still hold the whole triangle.
  const vec3 rounding = max(abs(corners[0]), max(abs(corners[1]), abs(corners[2]))) * 1e-6F;
  if (boxes.size() == 1 || high - low <= 64 * rounding[axis])
    return std::fill(boxes.begin(), boxes.end(), ItemBox{part.low, triangle, part.high});

  const float plane = round_plane(low, high);
  std::array<Bounds<vec3>, 2> halves;
  for (int k = 0; k < 3; ++k) {
    const vec3& from = corners[k];
    const vec3& to = corners[(k + 1) % 3];
    halves[from[axis] < plane ? 0 : 1].grow(from);
    if ((from[axis] < plane) == (to[axis] < plane)) continue;
    const vec3 cut = mix(from, to, (plane - from[axis]) / (to[axis] - from[axis]));
    for (Bounds<vec3>& half : halves) half.grow(Bounds<vec3>{cut - rounding, cut + rounding});
  }
  for (Bounds<vec3>& half : halves) {
    half = {clamp(half.low, part.low, part.high), clamp(half.high, part.low, part.high)};
    half.high = max(half.high, half.low);
  }
  const float first = length(halves[0].size());
  const float share = first / std::max(first + length(halves[1].size()), 1e-30F);
  const std::size_t count =
      std::clamp<std::size_t>(std::lround(share * static_cast<float>(boxes.size())), 1, boxes.size() - 1);
  split(corners, halves[0], triangle, boxes.first(count));
  split(corners, halves[1], triangle, boxes.subspan(count));
}

}  // namespace

std::vector<ItemBox> split_triangles(const Geometry& geometry, const Shape& shape, float extra) {
  constexpr float max_parts = 64;
  const std::size_t count = shape.traced_count();
  std::vector<float> priorities(count);
  parallel_for(count, 4096, [&](std::size_t i) { priorities[i] = priority(geometry.corners(shape.triangle(i))); });
  const double total = std::accumulate(priorities.begin(), priorities.end(), 1e-30);
  const double per_priority = extra * static_cast<double>(count) / total;

  std::vector<std::size_t> starts{0};
  starts.reserve(count + 1);
  for (const float own : priorities)
    starts.push_back(starts.back() + static_cast<std::size_t>(std::min<double>(1 + own * per_priority, max_parts)));
  std::vector<ItemBox> boxes(starts.back());
  parallel_for(count, 1024, [&](std::size_t i) {
    const Corners corners = geometry.corners(shape.triangle(i));
    split(corners, bounds_of(corners), shape.triangle(i),
          std::span(boxes).subspan(starts[i], starts[i + 1] - starts[i]));
  });
  return boxes;
}

}  // namespace lightkiln

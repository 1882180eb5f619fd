#include "update/plot_shapes.hpp"

#include <numeric>

#include "core/parallel.hpp"
#include "scene/surface.hpp"

namespace lightkiln {
namespace {

/// In texels.
constexpr float point_spacing = 2;

/// Calls `visit(weights, share of the area)` for points in columns along a triangle's longest edge, so that a sliver
/// has some all along it.
template <class Visit>
void cover_triangle(const std::array<vec2, 3>& corners, const Visit& visit) {
  const auto edge = [&](int k) { return corners[(k + 1) % 3] - corners[k]; };
  const int a = longest_axis(vec3(length(edge(0)), length(edge(1)), length(edge(2))));
  const float base = length(edge(a));
  if (!(base > point_spacing)) return visit(vec3(1.F / 3), 1.F);
  const vec2 apex = corners[(a + 2) % 3] - corners[a];
  const float foot = std::clamp(dot(apex, edge(a)) / (base * base), 1e-3F, 1 - 1e-3F);
  const float height = std::abs(cross2(edge(a), apex)) / base;
  const int columns = static_cast<int>(std::ceil(base / point_spacing));
  for (int column = 0; column < columns; ++column) {
    const float along = (static_cast<float>(column) + 0.5F) / static_cast<float>(columns);
    const float top = along < foot ? along / foot : (1 - along) / (1 - foot);
    const int rows = std::max(static_cast<int>(std::lround(top * height / point_spacing)), 1);
    for (int row = 0; row < rows; ++row) {
      const float up = top * (static_cast<float>(row) + 0.5F) / static_cast<float>(rows);
      vec3 weights;
      weights[(a + 2) % 3] = up;
      weights[(a + 1) % 3] = along - up * foot;
      weights[a] = 1 - along - up * (1 - foot);
      visit(weights, 2 * top / static_cast<float>(rows * columns));
    }
  }
}

}  // namespace

PlotShapes::PlotShapes(const PlotIndex& index, const ScenePart& lasting, const ScenePart& changed)
    : index_(index), lasting_(lasting), shapes_(index.size()), starts_(index.size() + 1, 0) {
  // No two instances share a plot.
  std::vector<std::vector<Point>> points(lasting.scene().instances.size());
  parallel_for(points.size(), 1, [&](std::size_t i) {
    points[i] = scatter_points(lasting, static_cast<std::uint32_t>(i));
    for (const Point& point : points[i]) ++starts_[point.plot + 1];
  });
  for (std::uint32_t i = 0; i < changed.scene().instances.size(); ++i) {
    if (changed.change(i) == Change::form) scatter_points(changed, i);
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  points_.resize(starts_.back());
  std::vector<std::uint32_t> next = starts_;
  parallel_for(points.size(), 1, [&](std::size_t i) {
    for (const Point& point : points[i]) points_[next[point.plot]++] = point;
  });
  for (PlotShape& shape : shapes_) shape.normal /= std::max(shape.area, 1e-30F);
}

std::vector<PlotShapes::Point> PlotShapes::scatter_points(const ScenePart& part, std::uint32_t instance) {
  const Placement* placement = part.placement(instance);
  if (placement == nullptr) return {};
  const Atlas& atlas = index_.atlas;
  const Mesh& mesh = part.scene().meshes[part.scene().instances[instance].mesh];
  std::vector<Point> points;
  for (std::uint32_t t = 0; t < mesh.triangles.size(); ++t) {
    const std::uint32_t chart = atlas.meshes[placement->charted_mesh].chart[t];
    const uvec3 v = mesh.triangles[t];
    const vec3 normal = doubled_area_vector(mesh.positions, v) / 2.0;
    if (chart == no_index || !(length(normal) > 0)) continue;
    const Image<std::uint32_t>& page = atlas.pages[atlas.charts[placement->first_chart + chart].page];
    const vec2 size(page.width, page.height);
    const std::array corners{placement->uv[v.x] * size, placement->uv[v.y] * size, placement->uv[v.z] * size};
    const float texels = std::max(std::abs(cross2(corners[1] - corners[0], corners[2] - corners[0])) / 2, 1e-12F);
    cover_triangle(corners, [&](const vec3& weights, float share) {
      const ivec2 pixel = corners[0] * weights.x + corners[1] * weights.y + corners[2] * weights.z;
      const std::uint32_t plot = index_.find({placement->first_chart + chart, pixel / plot_side});
      if (plot == no_index) return;
      PlotShape& shape = shapes_[plot];
      shape.bounds.grow(interpolate(mesh.positions, v, weights));
      shape.normal += normal * share;
      shape.area += length(normal) * share;
      shape.texels += texels * share;
      points.push_back({instance, t, weights, shape.area, plot});
    });
  }
  return points;
}

Contact PlotShapes::point(std::size_t plot, float share) const {
  const auto own = std::span(points_).subspan(starts_[plot], point_count(plot) - 1);
  const Point& point =
      points_[starts_[plot] +
              (std::ranges::upper_bound(own, share * shapes_[plot].area, {}, &Point::area) - own.begin())];
  return lasting_.at(point.instance, point.triangle, point.weights);
}

PagePixel PlotShapes::pixel_at(const SurfacePoint& point) const {
  const Placement* placement = lasting_.placement(point.instance);
  const Atlas& atlas = index_.atlas;
  if (placement == nullptr || atlas.meshes[placement->charted_mesh].chart[point.triangle] == no_index) return {};
  const std::uint32_t chart = placement->first_chart + atlas.meshes[placement->charted_mesh].chart[point.triangle];
  const std::uint32_t page = atlas.charts[chart].page;
  const ivec2 size(atlas.pages[page].width, atlas.pages[page].height);
  const uvec3 vertices =
      lasting_.scene().meshes[lasting_.scene().instances[point.instance].mesh].triangles[point.triangle];
  const ivec2 pixel =
      clamp(ivec2(interpolate(placement->uv, vertices, point.weights) * vec2(size)), ivec2(0), size - 1);
  return {index_.find({chart, pixel / plot_side}), page, pixel};
}

}  // namespace lightkiln

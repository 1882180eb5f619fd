#include "render/openings.hpp"

#include <queue>
#include <utility>

#include "render/placed_triangles.hpp"
#include "scene/measure.hpp"
#include "transport/cast.hpp"

namespace lightkiln {
namespace {

constexpr std::array<ivec2, 4> side_steps{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
constexpr int scene_cells = 1024;
constexpr int marked_cells = 48;
/// In cells: a shallower hollow is a dent, and a smaller one a speck.
constexpr float min_depth = 8;
constexpr std::size_t min_area = 4;
constexpr float beyond = shader::unlimited;

/// A grid over `points` as the sun sees them, with a cell to spare all round.
Opening grid_over(const Light& sun, std::span<const dvec3> points, int cells) {
  const glm::dmat3 frame(sun.right(), cross(sun.direction, sun.right()), sun.direction);
  Bounds<dvec3> box;
  for (const dvec3& point : points) box.grow(point * frame);
  const double cell = std::max({box.size().x, box.size().y, 1e-20}) / cells;
  const ivec2 size = ivec2(dvec2(box.size()) / cell) + 3;
  return {frame * (box.low - cell), {frame[0] * cell, frame[1] * cell, frame[2]}, {size.x, size.y, vec2(0)}};
}

/// Ends each span for which `wanted` holds where the light from its start first meets something.
template <class Wanted>
void end_at_geometry(const DeviceScene& device_scene, Opening& opening, float longest, const Wanted& wanted) {
  Image<vec2>& spans = opening.spans;
  cast_for_each(
      device_scene, spans.pixels.size(), 1,
      [&](std::size_t i, shader::Ray* ray) {
        const dvec3 start =
            opening.corner + opening.axes * dvec3(dvec2(i % spans.width, i / spans.width) + 0.5, spans.pixels[i].x);
        *ray = {start - device_scene.world().origin, longest, opening.axes[2], 0};
        return wanted(spans.pixels[i]) ? 1 : 0;
      },
      [&](std::size_t i, std::span<const shader::Hit> hits) {
        if (!hits.empty())
          spans.pixels[i].y = spans.pixels[i].x + (hits[0].triangle == shader::none ? longest : hits[0].distance);
      });
}

Opening through_instance(const DeviceScene& device_scene, const Light& sun, const Instance& instance, float longest) {
  const Mesh& mesh = device_scene.world().scene->meshes[instance.mesh];
  std::vector<dvec3> points;
  for (const vec3& position : mesh.positions) points.push_back(transform_point(instance.to_world, position));
  Opening opening = grid_over(sun, points, marked_cells);
  for (dvec3& point : points) point = inverse(opening.axes) * (point - opening.corner) - dvec3(0.5, 0.5, 0);
  for (const uvec3& v : mesh.triangles) {
    const dvec3 a = points[v.x];
    const dvec3 first = points[v.y] - a;
    const dvec3 second = points[v.z] - a;
    const ivec2 low = ceil(min(a, a + min(first, second)));
    const ivec2 high = floor(max(a, a + max(first, second)));
    for (ivec2 cell = low; cell.y <= high.y; ++cell.y) {
      for (cell.x = low.x; cell.x <= high.x; ++cell.x) {
        const dvec3 offset = dvec3(cell, 0) - a;
        const dvec2 b = dvec2(cross2(offset, second), cross2(first, offset)) / cross2(first, second);
        // A hair past the mesh, which may lie in a pane.
        if (b.x >= 0 && b.y >= 0 && b.x + b.y <= 1)
          opening.spans.at(cell.x, cell.y) = {a.z + first.z * b.x + second.z * b.y + 1e-4 * longest, beyond};
      }
    }
  }
  end_at_geometry(device_scene, opening, longest, [](const vec2& span) { return span.y == beyond; });
  return opening;
}

/// Pours water along the light: sets each span's start to the depth at which its hollow overflows (Barnes et al. 2014).
void flood(Image<vec2>& spans) {
  std::priority_queue<std::pair<float, std::size_t>> shore;
  std::vector<bool> reached(spans.pixels.size(), false);
  // The grid's border is clear of all geometry, and so is one piece.
  shore.emplace(spans.pixels[0].y, 0);
  reached[0] = true;
  while (!shore.empty()) {
    const auto [level, at] = shore.top();
    shore.pop();
    spans.pixels[at].x = level;
    for (const ivec2& step : side_steps) {
      const ivec2 next = ivec2(at % spans.width, at / spans.width) + step;
      if (!spans.contains(next.x, next.y) || reached[spans.index(next.x, next.y)]) continue;
      reached[spans.index(next.x, next.y)] = true;
      shore.emplace(std::min(level, spans.at(next.x, next.y).y), spans.index(next.x, next.y));
    }
  }
}

/// One hollow, starting from the plane that fits its rim.
Opening cut_out(const Opening& whole, std::span<const ivec2> cells, std::span<const ivec2> rim) {
  Bounds<ivec2> box;
  for (const ivec2& cell : cells) box.grow(cell);
  glm::dmat3 gram(1e-6);
  dvec3 products(0);
  for (const ivec2& cell : rim) {
    const dvec3 terms(cell - box.low, 1);
    gram += outerProduct(terms, terms);
    products += terms * double{whole.spans.at(cell.x, cell.y).y};
  }
  const dvec3 plane = inverse(gram) * products;
  Opening opening{
      whole.corner + whole.axes * dvec3(box.low, 0), whole.axes, {box.size().x + 1, box.size().y + 1, vec2(0)}};
  for (const ivec2& cell : cells) {
    const vec2 span = whole.spans.at(cell.x, cell.y);
    opening.spans.at(cell.x - box.low.x, cell.y - box.low.y) = {
        std::min<double>(dot(plane, dvec3(cell - box.low, 1)), span.x), span.y};
  }
  return opening;
}

std::vector<Opening> through_holes(const DeviceScene& device_scene, const Light& sun, float longest) {
  Opening whole = grid_over(sun, enclosing_points(device_scene.world()), scene_cells);
  Image<vec2>& spans = whole.spans;
  end_at_geometry(device_scene, whole, 1.1F * longest, [](const vec2&) { return true; });
  flood(spans);

  const auto depth = static_cast<float>(min_depth * length(whole.axes[0]));
  const auto is_deep = [&](const ivec2& cell) {
    return spans.at(cell.x, cell.y).y - spans.at(cell.x, cell.y).x > depth;
  };
  std::vector<Opening> openings;
  Image<std::uint8_t> seen(spans.width, spans.height, 0);
  for (std::size_t at = 0; at < spans.pixels.size(); ++at) {
    std::vector<ivec2> cells{{at % spans.width, at / spans.width}};
    if (!is_deep(cells[0]) || std::exchange(seen.pixels[at], 1) != 0) continue;
    std::vector<ivec2> rim;
    std::size_t edges = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      for (const ivec2& step : side_steps) {
        const ivec2 next = cells[i] + step;
        if (is_deep(next) && std::exchange(seen.at(next.x, next.y), 1) == 0) cells.push_back(next);
        edges += is_deep(next) ? 0 : 1;
        if (!is_deep(next) && spans.at(cells[i].x, cells[i].y).y - spans.at(next.x, next.y).y > depth)
          rim.push_back(next);
      }
    }
    // A bowl has no drop at its edge, and a hole has.
    if (cells.size() >= min_area && 3 * rim.size() >= edges) openings.push_back(cut_out(whole, cells, rim));
  }
  return openings;
}

}  // namespace

const Light* main_light(const Scene& scene) {
  const auto rank = [](const Light& light) {
    return std::tuple(light.mobility != Mobility::movable, light.type == LightType::directional,
                      shader::luminance(light.intensity));
  };
  const auto best = std::ranges::max_element(scene.lights, {}, rank);
  return best == scene.lights.end() || best->mobility == Mobility::movable ? nullptr : &*best;
}

std::vector<Opening> find_openings(const DeviceScene& device_scene, const Light& sun) {
  const Scene& scene = *device_scene.world().scene;
  const auto longest = static_cast<float>(length(measure_static(scene).bounds.size()));
  if (std::ranges::none_of(scene.instances, &Instance::shaft)) return through_holes(device_scene, sun, longest);
  std::vector<Opening> openings;
  for (const Instance& instance : scene.instances) {
    if (instance.shaft) openings.push_back(through_instance(device_scene, sun, instance, longest));
  }
  return openings;
}

}  // namespace lightkiln

#include "atlas/regions.hpp"

#include <numeric>

namespace lightkiln {
namespace {

constexpr std::size_t min_samples_to_halve = 32;
/// How many samples' worth the usual one counts for, in a region too small to have its own.
constexpr double usual_weight = 2;
/// A half has at least a third of the density that the whole would, so that an edge which its own samples missed is not
/// lost. Past so many samples that fades, or the wide ground round one shadow would take the page.
constexpr double least_demand_share = 1.0 / 27;
constexpr double sure_samples = 64;
/// A cut adds vertices and a seam, which count as this many texels.
constexpr double seam_texels = 48;
/// A cut may wander by this many of the finest texels beside it, to follow edges that are there.
constexpr double cut_tolerance = 1;
/// Samples that all lie in one spot would be halved without end.
constexpr double least_side_texels = 1e-3;

/// Adds the part of a triangle on the side `sign` of a cut.
void add_clipped(const std::array<dvec2, 3>& triangle, const Cut& cut, double sign,
                 std::vector<std::array<dvec2, 3>>& parts) {
  std::array<dvec2, 4> corners{};
  std::size_t count = 0;
  for (int k = 0; k < 3; ++k) {
    const double from = sign * cut.height({}, triangle[k]);
    const double to = sign * cut.height({}, triangle[(k + 1) % 3]);
    if (from > 0) corners[count++] = triangle[k];
    if ((from > 0) != (to > 0)) corners[count++] = mix(triangle[k], triangle[(k + 1) % 3], from / (from - to));
  }
  for (std::size_t k = 2; k < count; ++k) parts.push_back({corners[0], corners[k - 1], corners[k]});
}

double area_of(const std::vector<std::array<dvec2, 3>>& triangles) {
  double area = 0;
  for (const auto& [a, b, c] : triangles) area += std::abs(cross2(b - a, c - a)) / 2;
  return area;
}

Region sum_of(std::span<const Region> regions) {
  Region sum;
  for (const Region& it : regions)
    sum = {0, sum.area + it.area, sum.sides + it.sides, std::max(sum.longest, it.longest), sum.copies + it.copies};
  return sum;
}

}  // namespace

RegionTrees::RegionTrees(FlatMesh& mesh, const SharedMesh& shared, std::span<const MeshSample> samples,
                         const UsualSample& usual)
    : shared_(&shared), usual_(usual), charts_(mesh.flat.charts.size()), nodes_(charts_), facings_(charts_) {
  std::vector<std::uint32_t> chart_of(mesh.shape.triangles.size(), no_index);
  for (std::uint32_t chart = 0; chart < charts_; ++chart) {
    for (const std::uint32_t triangle : mesh.flat.charts[chart]) chart_of[triangle] = chart;
  }
  std::vector<std::vector<const MeshSample*>> of_chart(charts_);
  for (const MeshSample& own : samples) {
    if (const std::uint32_t chart = chart_of[own.sample->triangle]; chart != no_index) of_chart[chart].push_back(&own);
  }

  samples_.reserve(samples.size());
  const std::vector<dvec2>& places = mesh.flat.places;
  for (std::uint32_t chart = 0; chart < charts_; ++chart) {
    if (of_chart[chart].size() >= min_samples_to_halve) straighten(mesh, chart);
    for (const MeshSample* own : of_chart[chart]) {
      const dvec2* corners = &places[std::size_t{3} * own->sample->triangle];
      // A density scale weighs on a sample as it does on its area, and so multiplies the density as a whole.
      samples_.push_back({glm::dmat3x2(corners[0], corners[1], corners[2]) * dvec3(own->sample->weights),
                          own->sample->roughness * own->scale * own->scale, own->family});
    }
    nodes_[chart].samples = std::span(samples_).last(of_chart[chart].size());
    std::vector<Triangle> triangles;
    const std::uint32_t first =
        3 * std::ranges::max(mesh.flat.charts[chart], {}, [&](std::uint32_t t) { return mesh.topology.areas[t]; });
    facings_[chart] = {mesh.position(first + 1) - mesh.position(first),
                       mesh.position(first + 2) - mesh.position(first)};
    double area = 0;
    for (const std::size_t t : mesh.flat.charts[chart]) {
      triangles.push_back({places[3 * t], places[3 * t + 1], places[3 * t + 2]});
      area += mesh.topology.areas[t];
    }
    const double flat_area = area_of(triangles);
    nodes_[chart].metres = (flat_area > 0 ? std::sqrt(area / flat_area) : 1) / mesh.texels_per_meter;
    grow(chart, triangles, sum_of(units_of(chart)), 0);
  }
}

std::vector<Region> RegionTrees::units_of(std::uint32_t chart) const {
  const auto area_in = [&](const Family* family) {
    return length(cross(family->to_metres * facings_[chart][0], family->to_metres * facings_[chart][1]));
  };
  std::vector<Region> units;
  for (const Family* family : shared_->families) {
    const auto copies = static_cast<double>(family->instances.size());
    const double ratio = area_in(family) / area_in(shared_->families[0]);
    const double size = std::isnormal(ratio) ? std::sqrt(ratio) : 1;
    units.push_back({.area = copies * size * size, .sides = copies * size, .longest = size, .copies = copies});
  }
  return units;
}

void RegionTrees::grow(std::uint32_t node, const std::vector<Triangle>& triangles, const Region& unit,
                       double least_demand_per_area) {
  const double metres = nodes_[node].metres;
  Bounds<dvec2> bounds;
  for (const Triangle& triangle : triangles) {
    for (const dvec2& corner : triangle) bounds.grow(corner);
  }
  const dvec2 size = max(bounds.size(), 0.0);
  const int axis = size.x >= size.y ? 0 : 1;
  const std::span<Sample> samples = nodes_[node].samples;
  const double area = std::max(area_of(triangles) * metres * metres * unit.area, 1e-30);
  double roughness = 0;
  for (const Sample& sample : samples) roughness += sample.roughness;
  // Where a large region has no samples, that is itself a sign that nobody sees it.
  const double unknown = usual_weight * usual_.area / (area + usual_weight * usual_.area);
  const double demand =
      std::max((roughness + usual_weight * usual_.roughness * unknown) * area / (area + usual_weight * usual_.area),
               least_demand_per_area * area);
  nodes_[node].region = {demand, area, (size.x + size.y) * metres * unit.sides, size[axis] * metres * unit.longest,
                         unit.copies};
  if (samples.size() < min_samples_to_halve || !(size[axis] > least_side_texels)) return;

  Cut cut{.offset = -bounds.center()[axis]};
  cut.by_place[axis] = 1;
  const std::span<Sample> above(std::partition(samples.begin(), samples.end(),
                                               [&](const Sample& sample) { return cut.height({}, sample.place) <= 0; }),
                                samples.end());
  const auto first_child = static_cast<std::uint32_t>(nodes_.size());
  nodes_[node].cut = cut;
  nodes_[node].first_child = first_child;
  nodes_.push_back({.samples = samples.first(samples.size() - above.size()), .metres = metres});
  nodes_.push_back({.samples = above, .metres = metres});
  const double doubt = std::min(sure_samples / static_cast<double>(samples.size()), 1.0);
  for (std::uint32_t side = 0; side < 2; ++side) {
    std::vector<Triangle> parts;
    for (const Triangle& triangle : triangles) add_clipped(triangle, cut, side == 0 ? -1 : 1, parts);
    grow(first_child + side, parts, unit, least_demand_share * doubt * demand / area);
  }
}

RegionTrees::Outcome RegionTrees::best(std::uint32_t node, const TexelPrice& price) const {
  const Node& own = nodes_[node];
  const double density = price.density(own.region);
  const double texels = price.texels(own.region, density);
  const Outcome whole{own.region.demand / density + price.price * texels, texels, density};
  if (own.first_child == no_index) return whole;
  const Outcome below = best(own.first_child, price);
  const Outcome above = best(own.first_child + 1, price);
  const Outcome halved{below.cost + above.cost + price.price * seam_texels * own.region.copies,
                       below.texels + above.texels, std::max(below.most_density, above.most_density), true};
  return halved.cost < whole.cost ? halved : whole;
}

double RegionTrees::texels(const TexelPrice& price) const {
  double sum = 0;
  for (std::uint32_t chart = 0; chart < charts_; ++chart) sum += best(chart, price).texels;
  return sum;
}

/// Each family has its share of the demand by its own samples or, where those are few, by its area.
void RegionTrees::set_densities(const Node& node, std::uint32_t chart, std::span<const Region> units,
                                const TexelPrice& price) const {
  const Region unit = sum_of(units);
  std::vector<double> sums(units.size(), 0);
  for (const Sample& sample : node.samples) sums[sample.family] += sample.roughness;
  const double credit = usual_weight * usual_.roughness + 1e-30;
  const double total = std::accumulate(sums.begin(), sums.end(), credit);
  for (std::size_t i = 0; i < units.size(); ++i) {
    const Region& all = node.region;
    const double share = units[i].area / unit.area;
    std::vector<float>& scales = shared_->families[i]->chart_scales;
    scales.resize(std::max<std::size_t>(scales.size(), chart + 1));
    scales[chart] = static_cast<float>(price.density({all.demand * (sums[i] + credit * share) / total, all.area * share,
                                                      all.sides * units[i].sides / unit.sides,
                                                      all.longest * units[i].longest / unit.longest, units[i].copies}));
  }
}

void RegionTrees::cut(std::uint32_t node, std::uint32_t chart, std::span<const Region> units, const TexelPrice& price,
                      ChartCutter& cutter) const {
  const Node& own = nodes_[node];
  const Outcome outcome = best(node, price);
  Cut line = own.cut;
  line.tolerance = cut_tolerance / (outcome.most_density * own.metres);
  const std::uint32_t above = outcome.is_cut ? cutter.cut(chart, line) : no_index;
  if (above == no_index) return set_densities(own, chart, units, price);
  cut(own.first_child, chart, units, price, cutter);
  cut(own.first_child + 1, above, units, price, cutter);
}

void RegionTrees::cut(const TexelPrice& price, ChartCutter& cutter) const {
  for (std::uint32_t chart = 0; chart < charts_; ++chart) cut(chart, chart, units_of(chart), price, cutter);
}

}  // namespace lightkiln

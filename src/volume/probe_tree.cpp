#include "volume/probe_tree.hpp"

#include <algorithm>

#include "backend/shader_types.hpp"
#include "core/parallel.hpp"

namespace lightkiln {
namespace {

constexpr std::size_t most_leaves = 16384;
constexpr int sample_count = 48;
/// In the volume's finest cells.
constexpr double thinnest_leaf = 0.1;
constexpr double most_aspect = 16;
/// A leaf whose light is within this relative error is done, unless it is so large that its samples may miss a room.
constexpr double tolerance = 0.01;
constexpr double largest_trusted_leaf = 8;
/// An error past this is an edge, which no split removes. It must not take all the leaves from the smooth light.
constexpr double edge_error = 0.12;

struct Sample {
  dvec3 place{0};  ///< From -1 to 1 across its box.
  Harmonics sh{};
  double weight = 0;  ///< Errors are relative, so the dark side of a wall wins over the bright one.
};

/// For each moment: its value at the middle of a box, and its change from there to the high side of each axis.
using LinearLight = std::array<glm::dmat4x3, 9>;

std::vector<Sample> sample_box(const ResidentVolume& volume, const Bounds<dvec3>& box) {
  // Roberts' sequence.
  constexpr dvec3 step(0.8191725134, 0.6710436067, 0.5497004779);
  std::vector<Sample> samples;
  double mean = 1e-30;
  for (int i = 0; i < sample_count; ++i) {
    const dvec3 share = fract(0.5 + step * static_cast<double>(i));
    samples.push_back({2.0 * share - 1.0, volume.at(box.low + box.size() * share).sh});
    mean += shader::luminance(samples.back().sh[0]) / sample_count;
  }
  for (Sample& sample : samples) sample.weight = std::pow(shader::luminance(sample.sh[0]) + 0.02 * mean, -2);
  return samples;
}

/// By least squares, for the first `moments`.
LinearLight fit(std::span<const Sample> samples, std::size_t moments) {
  dmat4 products(0);
  LinearLight light{};
  double total = 0;
  for (const Sample& sample : samples) total += sample.weight;
  for (const Sample& sample : samples) {
    const glm::dvec4 terms(1, sample.place);
    products += outerProduct(terms, terms) * (sample.weight / total);
    for (std::size_t k = 0; k < moments; ++k)
      light[k] += outerProduct(dvec3(sample.sh[k]), terms) * (sample.weight / total);
  }
  // Keeps the slopes in bounds where a few dark samples have all the weight.
  for (int axis = 1; axis < 4; ++axis) products[axis][axis] += 1e-3;
  const dmat4 solver = inverse(products);
  for (std::size_t k = 0; k < moments; ++k) light[k] = light[k] * solver;
  return light;
}

/// The sum of the squared relative errors of a fit to the first two bands.
double misfit(std::span<const Sample> samples) {
  constexpr std::size_t moments = 4;
  const LinearLight light = fit(samples, moments);
  double sum = 0;
  for (const Sample& sample : samples) {
    for (std::size_t k = 0; k < moments; ++k)
      sum +=
          sample.weight * std::pow(shader::luminance(light[k] * glm::dvec4(1, sample.place) - dvec3(sample.sh[k])), 2);
  }
  return sum;
}

struct Cell {
  Bounds<dvec3> box;
  double urgency = 0;  ///< To be split; 0 if it need not be.
  int axis = 0;
  std::size_t first_child = 0;  ///< 0 in a leaf. The high half comes first.
};

void assess(const ResidentVolume& volume, Cell& cell) {
  std::vector<Sample> samples = sample_box(volume, cell.box);
  const dvec3 size = cell.box.size() / volume.grid.cell;
  cell.axis = longest_axis(size);
  const double longest = size[cell.axis];
  const double error = std::sqrt(misfit(samples) / sample_count);
  if (longest < 2 * thinnest_leaf || (error < tolerance && longest < largest_trusted_leaf)) return;
  cell.urgency = (std::min(error, edge_error) + tolerance) * size.x * size.y * size.z;
  // Another axis must do clearly better than the longest.
  double least = std::numeric_limits<double>::infinity();
  for (const int axis : {cell.axis, (cell.axis + 1) % 3, (cell.axis + 2) % 3}) {
    if (size[axis] < 2 * std::max(thinnest_leaf, longest / most_aspect) && axis != cell.axis) continue;
    const auto middle =
        std::stable_partition(samples.begin(), samples.end(), [&](const Sample& it) { return it.place[axis] < 0; });
    const double left =
        (misfit({samples.begin(), middle}) + misfit({middle, samples.end()})) * std::pow(size[axis], -0.25);
    if (left >= least) continue;
    least = left;
    cell.axis = axis;
  }
}

std::vector<Cell> split_cells(const ResidentVolume& volume) {
  std::vector<Cell> cells{{volume.grid.bounds()}};
  assess(volume, cells[0]);
  // Godot needs at least one node.
  for (std::vector<std::size_t> chosen{0}; !chosen.empty();) {
    const std::size_t first_new = cells.size();
    for (const std::size_t parent : chosen) {
      const Cell cell = cells[parent];
      cells[parent].first_child = cells.size();
      cells.emplace_back(Cell{cell.box}).box.low[cell.axis] = cell.box.center()[cell.axis];
      cells.emplace_back(Cell{cell.box}).box.high[cell.axis] = cell.box.center()[cell.axis];
    }
    parallel_for(cells.size() - first_new, 4, [&](std::size_t i) { assess(volume, cells[first_new + i]); });
    chosen.clear();
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].first_child == 0 && cells[i].urgency > 0) chosen.push_back(i);
    }
    std::ranges::stable_sort(chosen, std::greater{}, [&](std::size_t i) { return cells[i].urgency; });
    const std::size_t leaves = (cells.size() + 1) / 2;
    chosen.resize(std::min({chosen.size(), leaves / 8 + 1, most_leaves - leaves}));
  }
  return cells;
}

void fill_leaf(const ResidentVolume& volume, const Bounds<dvec3>& box, std::size_t leaf, ProbeTree& tree) {
  // The regular tetrahedron that just holds the cube from -1 to 1.
  constexpr std::array<dvec3, 4> places{{{3, 3, 3}, {3, -3, -3}, {-3, 3, -3}, {-3, -3, 3}}};
  const LinearLight light = fit(sample_box(volume, box), 9);
  for (std::size_t corner = 0; corner < places.size(); ++corner) {
    tree.corners[4 * leaf + corner] = box.center() + places[corner] * box.size() / 2.0;
    Harmonics sh;
    for (std::size_t k = 0; k < sh.size(); ++k) sh[k] = light[k] * glm::dvec4(1, places[corner]);
    std::ranges::transform(orthonormal(sh), tree.lights[4 * leaf + corner].begin(),
                           [](const vec3& radiance) { return vec4(radiance / shader::pi, 1); });
  }
}

}  // namespace

Bytes ProbeTree::to_bytes() const {
  Writer file;
  file.take(std::as_bytes(std::span(nodes)));
  file.take(std::as_bytes(std::span(corners)));
  file.take(std::as_bytes(std::span(lights)));
  return std::move(file.bytes);
}

ProbeTree build_probe_tree(const ResidentVolume& volume) {
  const std::vector<Cell> cells = split_cells(volume);
  std::vector<const Cell*> leaves;
  std::vector<std::int32_t> numbers;
  for (std::int32_t nodes = 0; const Cell& cell : cells) {
    if (cell.first_child == 0) leaves.push_back(&cell);
    numbers.push_back(cell.first_child == 0 ? -static_cast<std::int32_t>(leaves.size()) : nodes++);
  }
  ProbeTree tree;
  for (const Cell& cell : cells) {
    if (cell.first_child == 0) continue;
    tree.nodes.push_back({vec4(glm::mat3(1)[cell.axis], cell.box.center()[cell.axis]),
                          {numbers[cell.first_child], numbers[cell.first_child + 1]}});
  }
  tree.corners.resize(4 * leaves.size());
  tree.lights.resize(tree.corners.size());
  parallel_for(leaves.size(), 16, [&](std::size_t i) { fill_leaf(volume, leaves[i]->box, i, tree); });
  return tree;
}

}  // namespace lightkiln

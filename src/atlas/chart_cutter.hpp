// Cuts charts in two along straight lines.
#pragma once

#include "atlas/unwrap.hpp"

namespace lightkiln {

/// A plane in the mesh's space, or a line in the chart's, as a height that is zero on it.
struct Cut {
  dvec3 by_position{0};
  dvec2 by_place{0};
  double offset = 0;
  /// A vertex this near counts as on it, which spares small triangles and makes no slivers.
  double tolerance = 0;

  [[nodiscard]] double height(const dvec3& position, const dvec2& place = {}) const {
    return dot(by_position, position) + dot(by_place, place) + offset;
  }
};

/// An edge is split in every triangle that has it, so the mesh gets no T-junction, and faces that lie back to back stay
/// so.
class ChartCutter {
 public:
  /// The triangles that are `bound` stay whole. Both arguments must outlive it.
  ChartCutter(FlatMesh& mesh, const std::vector<bool>& bound) : mesh_(mesh), bound_(bound) {}

  /// Moves what lies above the cut to a new chart, and returns that; `no_index` if either side would be empty.
  std::uint32_t cut(std::uint32_t chart, const Cut& cut);
  /// The least and the greatest height of a chart.
  [[nodiscard]] dvec2 heights(std::uint32_t chart, const Cut& cut) const;
  /// Brings the mesh's topology up to date, after the last cut.
  void finish();

 private:
  [[nodiscard]] double height_of(std::uint32_t corner, const Cut& cut) const;
  [[nodiscard]] bool is_bound(std::uint32_t triangle) const { return triangle < bound_.size() && bound_[triangle]; }
  void index_triangles();
  void split_edge(std::uint32_t edge, double share);
  void split_triangle(std::uint32_t edge, std::uint32_t vertex, const dvec2& place);

  FlatMesh& mesh_;
  const std::vector<bool>& bound_;
  std::vector<std::uint32_t> chart_of_;             ///< For each triangle.
  std::vector<std::vector<std::uint32_t>> around_;  ///< For each point, the triangles that have or had it.
};

}  // namespace lightkiln

// Parts a mesh's charts into regions that each have a density of their own.
#pragma once

#include "atlas/chart_cutter.hpp"
#include "atlas/families.hpp"
#include "atlas/texel_price.hpp"

namespace lightkiln {

/// A sample on a mesh, and the family that it is of.
struct MeshSample {
  const DetailSample* sample = nullptr;
  std::uint32_t family = 0;  ///< In SharedMesh::families.
  double scale = 1;          ///< Its instance's density scale.
};

/// What stands in where there are too few samples to tell.
struct UsualSample {
  double roughness = 0;
  double area = 0;
};

/// Each chart is halved for as long as it has the samples to tell its halves apart. A price then decides which of those
/// cuts pay for their gutters and their seam.
class RegionTrees {
 public:
  /// Turns the charts that it may cut. `shared` must outlive it.
  RegionTrees(FlatMesh& mesh, const SharedMesh& shared, std::span<const MeshSample> samples, const UsualSample& usual);

  /// What all families would take at that price.
  [[nodiscard]] double texels(const TexelPrice& price) const;
  /// Makes the cuts, and sets the families' chart scales to their densities.
  void cut(const TexelPrice& price, ChartCutter& cutter) const;

 private:
  using Triangle = std::array<dvec2, 3>;

  struct Sample {
    dvec2 place{0};
    double roughness = 0;
    std::uint32_t family = 0;
  };
  struct Node {
    Region region;
    std::span<Sample> samples;
    Cut cut;
    double metres = 1;                     ///< In a unit of the cut's plane.
    std::uint32_t first_child = no_index;  ///< The one below the cut; the next is the one above.
  };
  struct Outcome {
    double cost = 0;
    double texels = 0;
    double most_density = 0;
    bool is_cut = false;
  };

  /// For each family: its members' copies of what is a square metre of that chart in the largest.
  [[nodiscard]] std::vector<Region> units_of(std::uint32_t chart) const;
  void grow(std::uint32_t node, const std::vector<Triangle>& triangles, const Region& unit,
            double least_demand_per_area);
  [[nodiscard]] Outcome best(std::uint32_t node, const TexelPrice& price) const;
  void cut(std::uint32_t node, std::uint32_t chart, std::span<const Region> units, const TexelPrice& price,
           ChartCutter& cutter) const;
  void set_densities(const Node& node, std::uint32_t chart, std::span<const Region> units,
                     const TexelPrice& price) const;

  const SharedMesh* shared_;
  UsualSample usual_;
  std::vector<Sample> samples_;
  std::size_t charts_;
  std::vector<Node> nodes_;                    ///< The first are the charts.
  std::vector<std::array<dvec3, 2>> facings_;  ///< For each chart, two edges of its largest triangle.
};

}  // namespace lightkiln

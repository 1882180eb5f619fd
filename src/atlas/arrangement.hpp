// Takes the charts of all instances from their shapes to their places in the atlas.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "atlas/chart_shapes.hpp"
#include "atlas/families.hpp"
#include "atlas/pack.hpp"

namespace lightkiln {

/// The grid that charts are packed on.
struct PackingGrid {
  int cell = 1;      ///< Texels across one cell.
  int rings = 0;     ///< Cells that the filter reads beyond bilinear.
  int max_side = 0;  ///< Of a page, in cells.

  /// Leaves room to align a chart to any blocks later, with a block to spare on each side.
  [[nodiscard]] int max_chart_side() const {
    const int unit = std::lcm(cell, 12);
    const int spare = std::max(2 * cell, 8);
    return std::min(max_side * cell - spare, max_side * cell / unit * unit) / cell;
  }
};

/// Every family's charts at one density, ready to be packed. A family of several is packed once, as a block that each
/// member repeats, so that their UVs differ only by a scale and an offset.
class Arrangement {
 public:
  Arrangement(const Scene& scene, std::span<const UnwrappedMesh> meshes, std::span<const Family> families,
              double texels_per_meter, const PackingGrid& grid, const BlockLayout& blocks);
  Arrangement(const Arrangement&) = delete;
  Arrangement& operator=(const Arrangement&) = delete;

  [[nodiscard]] double texels() const;
  [[nodiscard]] Packing pack() const;
  /// Of all its pages.
  [[nodiscard]] double pixels(const Packing& packing) const;
  /// The atlas, but for its meshes and its density.
  [[nodiscard]] Atlas place(const Packing& packing) const;

 private:
  struct Shaped {
    ChartShapes charts;
    std::vector<BitGrid> aligned;  ///< The footprints on the coarser grid, if there is one.
    std::vector<Spot> in_block;    ///< For each chart; empty if they are packed one by one.
    BitGrid block;
    std::size_t first_item = 0;

    [[nodiscard]] const std::vector<BitGrid>& packed() const { return aligned.empty() ? charts.footprints : aligned; }
  };

  void list_items(const Scene& scene);
  [[nodiscard]] ivec2 page_size(const ivec2& squares) const;
  [[nodiscard]] Spot spot_of(const Packing& packing, const Shaped& shaped, std::size_t member, std::size_t chart) const;
  void place_instance(const Packing& packing, std::size_t family, std::size_t member, Placement& placement,
                      Atlas& atlas) const;

  std::span<const UnwrappedMesh> meshes_;
  std::span<const Family> families_;
  PackingGrid grid_;
  BlockLayout blocks_;
  int step_;  ///< Cells across one square of the grid that is packed on.
  std::vector<Shaped> shaped_;
  std::vector<PackItem> items_;
};

}  // namespace lightkiln

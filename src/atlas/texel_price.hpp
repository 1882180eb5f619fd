// How dense a region's texels should be.
//
// A shadow's edge is blurred over a texel, so a region's error is about D / d: its demand D, the summed roughness of
// its samples, over its density d. It costs A d^2 + E d + C texels, for its area and for the gutters along its edges
// and at its corners. The least total error for a number of texels has one price p, the error that a texel must save,
// such that each region minimizes D / d + p (A d^2 + E d + C). Where the area rules, d is the cube root of D / 2pA;
// where the edges do, the square root of D / pE.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/math.hpp"

namespace lightkiln {

/// A piece of a chart in all the instances that it serves, in metres.
struct Region {
  double demand = 0;
  double area = 0;
  double sides = 0;    ///< The width plus the height of each copy.
  double longest = 0;  ///< Of those sides.
  double copies = 0;
};

struct TexelPrice {
  double price = 0;
  double least_density = 0;
  double most_density = 0;
  double gutter = 1;    ///< Texels that each side of a chart grows by.
  double max_side = 1;  ///< Texels.

  [[nodiscard]] double density(const Region& region) const {
    const double worth = region.demand / price;
    const double wanted =
        std::min({std::cbrt(worth / (2 * region.area)), std::sqrt(worth / (gutter * region.sides)), most_density});
    return std::min(wanted > least_density ? wanted : least_density, max_side / region.longest);
  }

  [[nodiscard]] double texels(const Region& region, double density) const {
    // A footprint is rounded up to whole texels, by half of one on average.
    const double border = gutter + 0.5;
    return (region.area * density + border * region.sides) * density + border * border * region.copies;
  }
};

}  // namespace lightkiln

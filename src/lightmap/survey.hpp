#pragma once

#include "lightmap/texel_map.hpp"
#include "transport/stage.hpp"

namespace lightkiln {

/// A surface closer than this above another, in texels, hides it.
inline constexpr float cover_gap = 0.1F;

/// Drops the points that another surface lies on, closer than `gap` texels, and marks the texels that have no others as
/// covered. Also keeps each texel's smooth surface clear of the geometry above it.
void find_covered_points(const Stage& stage, TexelMap& map, float gap);

/// Marks the texels that another surface stands on.
void find_cut_texels(const Stage& stage, TexelMap& map);

/// Leaves each cut texel only the points on one side of what cuts it: the side that the cutting faces look at.
void choose_sides(const Stage& stage, TexelMap& map);

/// For each texel, a bit for each of its 4 x 4 squares, row by row, that lies wholly on the side that was chosen.
std::vector<std::uint16_t> find_clear_squares(const Stage& stage, const TexelMap& map);

}  // namespace lightkiln

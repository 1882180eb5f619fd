// Finds with short rays what lies or stands on texels, and leaves each only the points that show.
#pragma once

#include "lightmap/texels.hpp"

namespace lightkiln {

/// A surface closer than this above another, in texels, hides it.
inline constexpr float cover_gap = 0.1F;

/// Drops the points that another surface lies on, closer than `gap` texels, and marks the texels that have no others as
/// covered. Also keeps each texel's smooth surface clear of the geometry above it.
void find_covered_points(const Texels& texels, float gap);

/// Marks the texels that another surface stands on, and leaves each only the points on one side of that: the side that
/// its faces look at. Returns the list of those that are not covered.
Array<std::uint32_t> find_cut_texels(const Texels& texels);

/// For each texel, a bit for each of its 4 x 4 squares, row by row, that lies wholly on the side that was chosen.
Array<std::uint32_t> find_clear_squares(const Texels& texels, const Array<std::uint32_t>& cut);

}  // namespace lightkiln

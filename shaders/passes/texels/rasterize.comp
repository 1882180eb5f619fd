// Adds what a facet touches within one block to the pixels' coverage.
#include "include/raster.glsl"

PASS(rasterize, RasterPage) {
  Outline outline = outline_of(raster_blocks[i], params.size);
  uint facet = raster_blocks[i].facet;
  for (int y = outline.begin.y; y < outline.end.y; ++y) {
    for (int x = outline.begin.x; x < outline.end.x; ++x) {
      uint touched = touched_points(outline, x, y);
      if (touched == 0u) continue;
      uint pixel = texel_under(outline, x, y);
      uint rank = (touched & texel_all_points) == 0u ? facet_only_touches : 0u;
      atomicMin(coverage[pixel].first_facet, facet | rank);
      atomicMin(coverage[pixel].last_facet, (facet_only_touches - 1u - facet) | rank);
      atomicAnd(coverage[pixel].untouched, ~touched);
    }
  }
}

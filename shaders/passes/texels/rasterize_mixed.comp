// Goes over the blocks again, to find the facet of each point of the mixed texels.
#include "include/raster.glsl"

PASS(rasterize_mixed, RasterPage) {
  Outline outline = outline_of(raster_blocks[i], params.size);
  uint facet = raster_blocks[i].facet;
  for (int y = outline.begin.y; y < outline.end.y; ++y) {
    for (int x = outline.begin.x; x < outline.end.x; ++x) {
      Texel texel = texels[texel_under(outline, x, y)];
      if (!has(texel, texel_mixed)) continue;
      uint touched = touched_points(outline, x, y);
      for (uint left = touched >> 16u; left != 0u; left &= left - 1u) {
        uint point = uint(findLSB(left));
        atomicMin(point_facets[texel.facets + point],
                  ((touched >> point) & 1u) != 0u ? facet : facet | facet_only_touches);
      }
    }
  }
}

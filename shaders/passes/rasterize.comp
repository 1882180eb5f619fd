// Conservative rasterization, 16 points to a texel. A point takes the first facet that covers it or, failing that, the
// first that touches its cell of the texel's 4 x 4 grid, so no sliver is missed.
// Reads first, width, and the rows of the strip: first_row and height.
#include "include/geometry.glsl"

// The three edge functions at `p`, given each edge's direction.
vec3 edge_functions(IN(RasterJob) job, vec3 along_x, vec3 along_y, vec2 p) {
  return along_x * (p.y - vec3(job.corner0.y, job.corner1.y, job.corner2.y)) -
         along_y * (p.x - vec3(job.corner0.x, job.corner1.x, job.corner2.x));
}

bool none_negative(vec3 v) { return min(v.x, min(v.y, v.z)) >= 0.0f; }

PASS(rasterize) {
  RasterJob job = raster_jobs[params.first + i];
  vec2 low = min(job.corner0, min(job.corner1, job.corner2));
  vec2 high = max(job.corner0, max(job.corner1, job.corner2));
  vec3 along_x = vec3(job.corner1.x - job.corner0.x, job.corner2.x - job.corner1.x, job.corner0.x - job.corner2.x);
  vec3 along_y = vec3(job.corner1.y - job.corner0.y, job.corner2.y - job.corner1.y, job.corner0.y - job.corner2.y);
  float doubled_area = along_x.x * along_y.y - along_y.x * along_x.y;
  if (doubled_area < 0.0f) {
    along_x = -along_x;
    along_y = -along_y;
  }
  // How much each edge function grows from the centre of a unit square to its best corner.
  vec3 slack = (abs(along_x) + abs(along_y)) * 0.5f;

  ivec2 block = ivec2(int(job.block & 0xFFFFu), int(job.block >> 16u));
  ivec2 page_end = ivec2(int(params.width), int(params.first_row + params.height));
  ivec2 begin = max(block, ivec2(floor(low)));
  ivec2 end = min(min(block + int(raster_block), page_end), ivec2(floor(high)) + 1);
  for (int y = begin.y; y < end.y; ++y) {
    for (int x = begin.x; x < end.x; ++x) {
      vec2 texel = vec2(float(x), float(y));
      vec3 at_center = edge_functions(job, along_x, along_y, texel + 0.5f);
      if (!none_negative(at_center + slack)) continue;
      bool whole = doubled_area != 0.0f && none_negative(at_center - slack);
      uint first = ((uint(y) - params.first_row) * params.width + uint(x)) * points_per_receiver;
      for (uint k = 0u; k < points_per_receiver; ++k) {
        uint entry = job.facet;
        if (!whole) {
          vec2 point = texel_point(k);
          vec2 cell = texel + floor(point * 4.0f) * 0.25f;
          if (cell.x > high.x || cell.y > high.y || cell.x + 0.25f <= low.x || cell.y + 0.25f <= low.y) continue;
          if (!none_negative(edge_functions(job, along_x, along_y, cell + 0.125f) + slack * 0.25f)) continue;
          if (doubled_area == 0.0f || !none_negative(edge_functions(job, along_x, along_y, texel + point)))
            entry |= coverage_touch;
        }
        atomicMin(coverage[first + k], entry);
      }
    }
  }
}

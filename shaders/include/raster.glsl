// Conservative rasterization, 16 points to a texel. A point takes the first facet that covers it or, where none covers
// any, the first that touches its cell of the texel's 4 x 4 grid, so no sliver is missed.
#ifndef LIGHTKILN_RASTER
#define LIGHTKILN_RASTER

#include "include/geometry.glsl"

// A facet, ready to be tested over one block.
struct Outline {
  vec3 corners_x;
  vec3 corners_y;
  vec3 along_x;  // Of each edge, turned so that the inside is positive.
  vec3 along_y;
  vec3 slack;  // How much each edge function grows from the centre of a unit square to its best corner.
  vec2 low;
  vec2 high;
  bool has_area;
  ivec2 begin;
  ivec2 end;
  uint page_top;
};

Outline outline_of(IN(RasterBlock) block, ivec2 page_size) {
  Facet facet = facets[block.facet];
  Outline outline;
  outline.corners_x = vec3(facet.corner0.x, facet.corner1.x, facet.corner2.x);
  outline.corners_y = vec3(facet.corner0.y, facet.corner1.y, facet.corner2.y);
  outline.along_x = vec3(facet.corner1.x, facet.corner2.x, facet.corner0.x) - outline.corners_x;
  outline.along_y = vec3(facet.corner1.y, facet.corner2.y, facet.corner0.y) - outline.corners_y;
  float doubled_area = outline.along_x.x * outline.along_y.y - outline.along_y.x * outline.along_x.y;
  if (doubled_area < 0.0f) {
    outline.along_x = -outline.along_x;
    outline.along_y = -outline.along_y;
  }
  outline.has_area = doubled_area != 0.0f;
  outline.slack = (abs(outline.along_x) + abs(outline.along_y)) * 0.5f;
  outline.low = min(facet.corner0, min(facet.corner1, facet.corner2));
  outline.high = max(facet.corner0, max(facet.corner1, facet.corner2));
  ivec2 corner = ivec2(int(block.corner & 0xFFFFu), int(block.corner >> 16u));
  outline.begin = max(corner, ivec2(floor(outline.low)));
  outline.end = min(min(corner + int(raster_block_side), page_size), ivec2(floor(outline.high)) + 1);
  outline.page_top = facet.page_top;
  return outline;
}

uint texel_under(IN(Outline) outline, int x, int y) {
  return (outline.page_top + uint(y)) * texel_grid[0].width + uint(x);
}

// Whether no edge function is negative at `p`, once `slack` is added.
bool is_inside(IN(Outline) outline, vec2 p, vec3 slack) {
  vec3 edges = outline.along_x * (p.y - outline.corners_y) - outline.along_y * (p.x - outline.corners_x) + slack;
  return (uint(edges.x >= 0.0f) & uint(edges.y >= 0.0f) & uint(edges.z >= 0.0f)) != 0u;
}

// A bit for each point of the texel that the facet covers; above them, one for each whose cell it touches.
uint touched_points(IN(Outline) outline, int x, int y) {
  vec2 texel = vec2(float(x), float(y));
  if (!is_inside(outline, texel + 0.5f, outline.slack)) return 0u;
  if (outline.has_area && is_inside(outline, texel + 0.5f, -outline.slack)) return none;
  uint touched = 0u;
  for (uint k = 0u; k < points_per_receiver; ++k) {
    vec2 point = texel_point(k);
    vec2 cell = texel + vec2(float(int(point.x * 4.0f)), float(int(point.y * 4.0f))) * 0.25f;
    // No branches, so that a CPU tests the points side by side.
    uint touches = uint(cell.x <= outline.high.x) & uint(cell.y <= outline.high.y) &
                   uint(cell.x + 0.25f > outline.low.x) & uint(cell.y + 0.25f > outline.low.y) &
                   uint(is_inside(outline, cell + 0.125f, outline.slack * 0.25f));
    uint covers = touches & uint(outline.has_area) & uint(is_inside(outline, texel + point, vec3(0.0f)));
    touched |= (touches << 16u | covers) << k;
  }
  return touched;
}

#endif

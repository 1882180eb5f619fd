// Feels for a surface just beyond each border point, from above.
#include "include/border.glsl"

// How far past the border the ray is, in texels. It starts twice as far above the face, and ends as far below.
CONSTANT float past_border = 0.02f;

PASS(aim_past_borders, Survey) {
  Crossing crossing = crossing_at(border_points[params.batch.first + i]);
  FacetFrame frame = crossing.frame;
  vec3 origin = frame.corner + (frame.edge1 * crossing.barycentric.x + frame.edge2 * crossing.barycentric.y);
  float step = past_border * texel_size(crossing.facet, frame);
  aim(params.batch.queue, i, origin + (crossing.outward + frame.normal * 2.0f) * step, -frame.normal, 4.0f * step);
}

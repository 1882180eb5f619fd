// Marks the texels that another surface stands on.
#include "include/skim.glsl"

PASS(find_cuts, Survey) {
  uint index = params.batch.first + i;
  uint chart = texels[index].chart;
  if (chart == none) return;
  bool cut = false;
  UNROLL for (uint k = 0u; k < 4u; ++k) cut = cut || is_obstacle(4u * i + k, chart);
  if (cut) texels[index].bits |= texel_cut;
}

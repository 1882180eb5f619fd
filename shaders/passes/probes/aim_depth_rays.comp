// One ray of a probe's depth map for each slot.
#include "include/queue.glsl"

PASS(aim_depth_rays, DepthSurvey) {
  vec4 probe = probe_places[params.batch.first + i / depth_rays];
  fill(params.batch.queue, i, params.probes * depth_rays);
  rays[i].origin = vec3(probe);
  rays[i].reach = depth_reach * probe.w;
  rays[i].direction = depth_ray_table[i % depth_rays].direction;
  rays[i].slot = i;
}

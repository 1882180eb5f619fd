// Feels all round each probe that is still moving, with a thread for each ray.
#include "include/survey.glsl"

PASS(aim_feelers, ProbeMove) {
  uint probe = params.batch.first + i / feelers;
  if (feeling_probes[probe].state != probe_moving) return;
  vec3 origin =
      feeling_probes[probe].start + feeling_probes[probe].offset * (feeling_probes[probe].cell / offset_steps);
  aim(params.batch.queue, i, origin, vec3(feeler_directions[i % feelers]), unlimited);
}

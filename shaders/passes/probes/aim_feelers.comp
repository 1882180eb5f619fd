// Feels all round each probe that is still moving.
#include "include/survey.glsl"

PASS(aim_feelers, ProbeMove) {
  FeelingProbe probe = feeling_probes[params.batch.first + i];
  if (probe.state != probe_moving) return;
  vec3 origin = probe.start + probe.offset * (probe.cell / offset_steps);
  for (uint k = 0u; k < feelers; ++k)
    aim(params.batch.queue, i * feelers + k, origin, vec3(feeler_directions[k]), unlimited);
}

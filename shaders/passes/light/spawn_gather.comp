// Starts one scattered path for each slot. Its results hold radiance, and in w the weight of its direction.
#include "include/gathering.glsl"
#include "include/jobs.glsl"
#include "include/queue.glsl"

void start_path(IN(SpawnGather) params, uint slot, IN(Start) start, IN(Gather) gather, float weight) {
  if (params.keeps_directions != 0u) directions[slot] = vec4(gather.direction, gather.cosine);
  rays[slot].origin = start.point.origin;
  rays[slot].reach = params.reach;
  rays[slot].direction = gather.direction;
  rays[slot].slot = slot;
  paths[slot].beta = vec3(1.0f);
  paths[slot].pdf = gather.pdf;
  paths[slot].normal = start.point.normal;
  paths[slot].seed = start.seed;
  paths[slot].sample_index = start.sample_index;
  for (uint k = 0u; k < params.batch.light_groups; ++k) results[result_index(slot, k)] = vec4(0.0f, 0.0f, 0.0f, weight);
}

PASS(spawn_gather, SpawnGather) {
  fill(params.queue_to_fill, i, params.slots);
  Start start = start_of(params.batch, i);
  uint noise = hash(start.seed, start.sample_index);
  float u = place_in_stratum(start.job, start.row, reverse_lane(start.lane) ^ substratum_key(start.job, start.row),
                             to_unit(noise));
  uint guide = params.is_guided != 0u ? start.job.group : none;
  uint bin = find_bin(guide, u);
  float weight = 1.0f;
  uint cell = hilbert_curve[curve_index(bin, guide_start(guide, bin), guide_start(guide, bin + 1u), u, weight)];
  start_path(params, i, start,
             aim_gather(point_in_cell(cell, to_unit2(hash(noise))), groups[start.job.group].tangent_axis,
                        start.point.normal, start.point.face_normal),
             weight);
}

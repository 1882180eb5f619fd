// Starts one scattered path for each slot. Its result holds radiance, and in w the weight of its direction.
#include "include/guide.glsl"
#include "include/jobs.glsl"
#include "include/queue.glsl"
#include "include/sampling.glsl"

PASS(spawn_gather, SpawnGather) {
  fill(params.queue_to_fill, i, params.slots);
  Start start = start_of(params.batch, i);
  uint noise = hash(start.seed, start.sample_index);
  uint substratum = start.row * group_size + (reverse_lane(start.lane) ^ substratum_key(start.job, start.row));
  float u = min((float(int(substratum)) + to_unit(noise)) / float(int(start.job.samples * group_size)), 0.99999994f);
  float weight = 1.0f;
  uint guide = params.is_guided != 0u ? start.job.group : none;
  vec3 local = cosine_direction(sample_guide(guide, u, to_unit2(hash(noise)), weight));

  // The group's axis gives receivers with like normals like frames, so that they can share a guide.
  vec3 normal = unpack_normal(start.point.normal);
  vec3 tangent = cross(groups[start.job.group].tangent_axis, normal);
  tangent = dot(tangent, tangent) > 0.01f ? normalize(tangent) : any_tangent(normal);
  vec3 direction = from_frame(local, tangent, normal);
  float pdf = local.z / pi;

  // A smooth normal's hemisphere dips into its own face. Such rays are mirrored out, and leave to light sampling
  // whatever it can find.
  if (start.point.face_normal != start.point.normal) {
    vec3 face_normal = unpack_normal(start.point.face_normal);
    float height = dot(direction, face_normal);
    if (height < 0.0f) {
      direction -= face_normal * (2.0f * height);
      pdf = 0.0f;
    }
  }

  if (params.keeps_directions != 0u) directions[i] = vec4(direction, local.z);
  rays[i].origin = start.point.origin;
  rays[i].reach = params.reach;
  rays[i].direction = direction;
  rays[i].slot = i;
  paths[i].beta = vec3(1.0f);
  paths[i].pdf = pdf;
  paths[i].normal = start.point.normal;
  paths[i].seed = start.seed;
  paths[i].sample_index = start.sample_index;
  results[i] = vec4(0.0f, 0.0f, 0.0f, weight);
}

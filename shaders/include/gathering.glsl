// The steps from a slot of a job to its scattered ray. They have no branches, so a CPU can take several at once.
#ifndef LIGHTKILN_GATHERING
#define LIGHTKILN_GATHERING

#include "include/guide.glsl"
#include "include/sampling.glsl"

// Where in the guide's CDF a sample lies, for one of the 64 substrata of its row.
float place_in_stratum(IN(Job) job, uint row, uint substratum, float jitter) {
  return min((float(int(row * group_size + substratum)) + jitter) / float(int(job.samples * group_size)), below_one);
}

struct Gather {
  vec3 direction;
  float cosine;
  float pdf;
};

// `axis` is the group's. It gives receivers with like normals like frames, so that they can share a guide.
Gather aim_gather(vec2 u, vec3 axis, uint packed_normal, uint packed_face_normal) {
  vec3 local = cosine_direction(u);
  vec3 normal = unpack_normal(packed_normal);
  vec3 across = cross(axis, normal);
  float size2 = dot(across, across);
  vec3 direction =
      from_frame(local, choose(size2 > 0.01f, across * (1.0f / sqrt(max(size2, 0.01f))), any_tangent(normal)), normal);

  // A smooth normal's hemisphere dips into its own face. Such rays are mirrored out, and leave to light sampling
  // whatever it can find.
  vec3 face_normal = unpack_normal(packed_face_normal);
  float dip = min(dot(direction, face_normal), 0.0f);
  Gather gather;
  gather.direction = direction - face_normal * (2.0f * dip);
  gather.cosine = local.z;
  gather.pdf = dip < 0.0f ? 0.0f : local.z * (1.0f / pi);
  return gather;
}

#endif

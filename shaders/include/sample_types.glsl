// Receivers as they are traced, and their samples.
#ifndef LIGHTKILN_SAMPLE_TYPES
#define LIGHTKILN_SAMPLE_TYPES

// Receivers are traced in groups that share a guide and a sample count. A row is one sample of each.
CONSTANT uint group_size = 64u;
CONSTANT uint points_per_receiver = 16u;
CONSTANT uint guide_side = 16u;
CONSTANT uint guide_bins = guide_side * guide_side;
// A guide is its CDF, then for each even step of that the bin which holds its start.
CONSTANT uint guide_stride = 2u * guide_bins + 1u;

CONSTANT uint curve_side = 64u;
CONSTANT uint curve_cells = curve_side * curve_side;

// Marks a lane of the last group that only repeats another's receiver.
CONSTANT uint lane_is_spare = 0x80000000u;

// A place on a receiver where paths start.
struct Point {
  vec3 origin;
  uint normal;
  vec3 lift;  // To the smooth surface that the vertex normals describe.
  uint face_normal;
};

struct GroupData {
  uvec4 guide_sources;  // Other groups that see much the same.
  vec4 source_trust;
  vec3 tangent_axis;
  float guided_share;  // Of its samples.
  float importance;
  uint tile;          // In tile_starts.
  float compactness;  // 1 for a square of neighbours that face one way, and near 0 for strips and scraps.
  uint padding;
};

// One round of samples for one group.
struct Job {
  uint group;
  uint first_row;
  uint first_sample;
  uint samples;
  uint seed;
  float share;  // Of all that the group gets by this way of sampling.
};

struct Estimate {
  vec3 mean;
  float variance;  // Of the mean's luminance.
  float hidden;    // The share of rays that met the back of a face.
  uint padding[3];
};

// Means over one group of a pilot.
struct GroupPilot {
  float sample_variance;
  float hidden;
};

// What one way of sampling one group asks of the budget.
struct Demand {
  float noise;  // Of a single sample, against all the light that the group gets.
  float weight;
  float most;  // Samples.
};

CONSTANT uint tried_scales = 64u;

// Which moments of the directions of a receiver's light are wanted.
CONSTANT uint basis_none = 0u;
// Luminance times the direction; then for x, y and z, the light times that component over the cosine.
CONSTANT uint basis_surface = 1u;
// The light times each of sh_polynomial(), for one of the six receivers that face along the axes at a probe.
CONSTANT uint basis_probe = 2u;
CONSTANT uint surface_moments = 4u;
CONSTANT uint probe_moments = 9u;

// A probe is six receivers that face along the axes, so the lightmaps' passes and guides serve it too.
CONSTANT uint probe_faces = 6u;

FUNCTION uint moment_count(uint basis) {
  return basis == basis_none ? 0u : basis == basis_surface ? surface_moments : probe_moments;
}

#endif

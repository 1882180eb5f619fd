// What the surveys of probes work on. Lengths are in the cells of each probe's own level, where no unit is given.
#ifndef LIGHTKILN_PROBE_TYPES
#define LIGHTKILN_PROBE_TYPES

// The rays that feel round a probe for a better place. At most 64, since move_probes keeps a bit for each.
CONSTANT uint feelers = 48u;
// A lookup reads probes up to two cells away along each axis.
CONSTANT float depth_reach = 3.6f;
// A probe's offset is a whole number of these parts of a cell.
CONSTANT float offset_steps = 127.0f;

CONSTANT uint probe_moving = 0u;
CONSTANT uint probe_settled = 1u;
CONSTANT uint probe_buried = 2u;

struct FeelingProbe {
  vec3 start;  // In metres: beside its lattice point.
  float cell;  // In metres.
  vec3 offset;
  uint state;
  vec3 other_way;  // From `start`: where it can go if the face that it has just crossed leads nowhere. Else zero.
  uint is_near_geometry;
};

// A depth map is an octahedron of 128 triangles, with a ray towards each corner of each. Triangle t has the rays from
// 3 t on. volume/depth_map.hpp says what the map holds.
CONSTANT uint depth_map_side = 9u;
CONSTANT uint depth_map_texels = depth_map_side * depth_map_side;
CONSTANT uint depth_rays = 384u;
CONSTANT uint max_corner_rays = 6u;

struct DepthRay {
  vec3 direction;
  uint corner;  // The first texel of the corner that it leans towards.
};

// The corner that a texel holds. Those round the map's edge repeat corners.
struct DepthCorner {
  vec3 place;
  uint ray_count;
  uint rays[max_corner_rays];  // Those that lean towards it: one of each triangle that has it.
  uint padding[2];
};

// A texel of the sun's map has two depths of so many bits, and a byte for the light that passes between them.
CONSTANT uint sun_depth_bits = 12u;
CONSTANT uint sun_depth_codes = 1u << sun_depth_bits;

// The rays of the sun's map, in metres.
struct SunFrame {
  vec3 corner;  // Where the first texel's starts.
  float lead;   // From there to the depth 0.
  vec3 right;
  float depth_step;
  vec3 up;
  uint width;
  vec3 direction;
  uint padding;
};

#endif

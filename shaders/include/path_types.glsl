// Rays and paths, and the radiance cache that they may end in.
#ifndef LIGHTKILN_PATH_TYPES
#define LIGHTKILN_PATH_TYPES

struct Ray {
  vec3 origin;
  float reach;
  vec3 direction;
  uint slot;  // Where its result goes.
};

CONSTANT uint hit_back_face = 0x80000000u;

struct Hit {
  float distance;
  uint triangle;  // | hit_back_face; none for a miss.
  vec2 barycentric;
  uint instance;  // none for a flattened triangle.
  uint padding;
};

struct Path {
  vec3 beta;
  float pdf;    // Of the direction, for MIS.
  uint normal;  // At the ray's origin.
  uint seed;
  uint sample_index;
  uint padding;
};

struct Queue {
  uvec3 workgroups;  // The arguments of an indirect dispatch over it.
  uint size;
};

// It reflects light and does nothing else, so that its cells can stand for all of it.
CONSTANT uint cache_only_reflects = 0x80000000u;
// From this many times the least distance, a cell's mean albedo stands for the texture, which saves its noise.
CONSTANT float cache_albedo_distance = 4.0f;

// Where a triangle lies in the radiance cache's image.
struct CacheTriangle {
  vec2 corner0;
  vec2 corner1;
  vec2 corner2;
  float min_distance;  // Nearer than this, a ray would show the cells.
  uint sides;  // The step from a pixel of the front to that of the back, or 0 if it has none; | cache_only_reflects
};

#endif

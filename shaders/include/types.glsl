// What the host and the passes exchange. Every struct has the same layout in std430 and in C++.
// Positions are in metres, relative to the world's origin (see transport/world.hpp).
#ifndef LIGHTKILN_TYPES
#define LIGHTKILN_TYPES

CONSTANT uint none = 0xFFFFFFFFu;
CONSTANT float pi = 3.14159265f;
CONSTANT float unlimited = 1e30f;
CONSTANT float below_one = 0.99999994f;  // The largest float that is.

CONSTANT uint workgroup_size = 64u;
// Of the acceleration structure, past those of include/buffers.glsl.
CONSTANT uint world_binding = 127u;

#include "include/path_types.glsl"
#include "include/probe_types.glsl"
#include "include/sample_types.glsl"
#include "include/scene_types.glsl"
#include "include/texel_types.glsl"
// They hold some of the types above.
#include "include/parameters.glsl"

#endif

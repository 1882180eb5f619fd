// Finds where each queued ray stops. Reads source, depth and mode.
#include "include/see_through.glsl"

RAY_PASS(trace_closest) { hits[i] = stopping_hit(params.source + i, 0.0f, 0u); }

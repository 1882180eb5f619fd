// The steps from a probe's depth rays to its map, which errs towards seeing less. In depth_corners, each probe of a
// batch has a limit for each texel and then a share, from the slot of its first ray on.
#ifndef LIGHTKILN_DEPTH_FIT
#define LIGHTKILN_DEPTH_FIT

// The share of a corner that no hit says anything about.
CONSTANT float no_share = -64.0f;
CONSTANT float least_depth = 1e-4f;

uint limit_at(uint probe, uint texel) { return probe * depth_rays + texel; }
uint share_at(uint probe, uint texel) { return probe * depth_rays + depth_map_texels + texel; }
// The first of the three rays in the triangle of `ray`.
uint first_ray_beside(uint ray) { return ray - ray % 3u; }

#endif

// What the host and the kernels exchange. Every struct has the same layout in std430 and in C++.
// Positions are in metres, relative to the world's origin (see transport/world.hpp).
#ifndef LIGHTKILN_TYPES
#define LIGHTKILN_TYPES

CONSTANT uint none = 0xFFFFFFFFu;
CONSTANT float pi = 3.14159265f;
CONSTANT float unlimited = 1e30f;

// Receivers are traced in groups that share a guide and a sample count. A row is one sample of each.
CONSTANT uint group_size = 64u;
CONSTANT uint points_per_receiver = 16u;
CONSTANT uint guide_side = 16u;
CONSTANT uint guide_bins = guide_side * guide_side;
// A guide is its CDF, then for each even step of that the bin which holds its start.
CONSTANT uint guide_stride = 2u * guide_bins + 1u;

CONSTANT uint curve_side = 64u;
CONSTANT uint curve_cells = curve_side * curve_side;
CONSTANT uint raster_block = 8u;

// What a scene has. On Vulkan these are specialization constants, so code for the rest is compiled away.
CONSTANT uint feature_see_through = 1u;
CONSTANT uint feature_suns = 2u;
CONSTANT uint feature_lamps = 4u;
CONSTANT uint feature_sky_sampling = 8u;
CONSTANT uint feature_sky_image = 16u;
CONSTANT uint feature_emission = 32u;
CONSTANT uint feature_textures = 64u;
CONSTANT uint feature_triangle_extras = 128u;
CONSTANT uint feature_fixtures = 256u;  // Lights with a size, a profile or a cookie.
CONSTANT uint feature_twins = 512u;     // Triangles that lie back to back.
CONSTANT uint feature_translucency = 1024u;
CONSTANT uint feature_instances = 2048u;

struct Triangle {
  uvec3 vertices;
  uint material;
  vec2 uv0;  // Of the base colour texture, already transformed.
  vec2 uv1;
  vec2 uv2;
  uint extras;   // Its first row in triangle_extras, or none.
  uint emitter;  // All of it as one of emitter_cells, or none.
};

// One copy of a prototype: triangles that are stored once, in a space of their own.
struct InstanceData {
  vec4 to_world[3];  // Rows.
  uint prototype;
  uint mirrored;      // 1 or 0.
  float slack;        // How far rounding can move a point, in metres, on its way to the world and back in a tracer.
  uint first_source;  // For the host: see World::sources.
};

// What only some triangles need, for each corner. The first row is the vertex colour. The further ones hold two sets of
// UVs each, in the order below, and a triangle has as many as its material reads.
struct ExtraRow {
  vec4 corners[3];
};

CONSTANT uint uvs_emission = 0u;
CONSTANT uint uvs_transmission = 1u;
CONSTANT uint uvs_metal = 2u;
CONSTANT uint uvs_translucency = 3u;
CONSTANT uint uvs_translucency_color = 4u;

CONSTANT uint material_double_sided = 1u;
CONSTANT uint material_mask = 2u;
CONSTANT uint material_blend = 4u;
CONSTANT uint material_emits = 8u;
CONSTANT uint material_no_shadow = 16u;
CONSTANT uint material_no_bounce = 32u;
CONSTANT uint material_own_albedo = 64u;   // bounce_albedo stands in for the base colour.
CONSTANT uint material_holds_lamp = 128u;  // A lamp's light passes it within that lamp's bulb_radius.

// A translucent texel is divided by its base colour, but by no less than this, so that the formats can hold it.
CONSTANT float least_base_color = 0.04f;

struct MaterialData {
  vec4 base_color;
  vec3 emission;
  uint flags;
  uint base_color_texture;
  uint emission_texture;
  uint transmission_texture;
  float transmission;
  vec3 bounce_albedo;
  float alpha_cutoff;
  vec3 translucency_color;
  float translucency;
  uint translucency_texture;
  uint translucency_color_texture;
  uint metal_texture;
  float metal;
  uint coverage_texture;  // The alpha of the base colour's.
  uint padding[3];
};

CONSTANT uint wrap_repeat = 0u;
CONSTANT uint wrap_clamp = 1u;
CONSTANT uint wrap_mirror = 2u;
CONSTANT uint texture_nearest = 16u;

// An sRGB colour has a word for each texel, and a single channel a byte.
struct TextureData {
  uint first_word;
  uint width;
  uint height;
  uint flags;  // wrap_u | wrap_v << 2 | texture_nearest
};

// In the order of LightType.
CONSTANT uint light_directional = 0u;
CONSTANT uint light_point = 1u;
CONSTANT uint light_spot = 2u;
CONSTANT uint light_rectangle = 3u;
CONSTANT uint light_disc = 4u;
CONSTANT uint profile_rows = 721u;

// One of the scene's lights.
struct LightData {
  vec3 position;
  float bulb_radius;
  vec3 direction;
  float range;
  vec3 intensity;
  float cone_scale;  // The spot's ramp is cos * cone_scale + cone_offset.
  vec3 right;
  float cone_offset;
  vec2 half_size;  // Of a rectangle or disc; of a spot's cookie at distance 1; of one tile of a sun's.
  float radius;    // Of a sphere; for a sun, the sine of its angular radius.
  uint type;
  uint profile;  // Its start in light_profiles, or none.
  uint profile_columns;
  uint cookie;   // In textures, or none.
  uint channel;  // In the shadowmask if the engine draws its direct light, else none.
  vec4 reach;    // A sphere that holds all that it lights.
};

// A part of an emissive triangle, with that triangle's barycentrics of corners 1 and 2 as its corners.
struct EmitterCell {
  vec2 corner0;
  vec2 corner1;
  vec2 corner2;
  uint triangle;
  uint first_half;  // The one with corner 0, up to the middle of the first edge; the other follows. none if undivided.
  uint light_node;  // Its leaf in the light tree, or none.
  uint padding;
};

// Marks a LightNode's light as one of emitter_cells.
CONSTANT uint light_is_emitter = 0x80000000u;

// The root is node 1, and a node's sibling is its index ^ 1.
struct LightNode {
  vec3 center;
  float radius;
  vec3 axis;
  float cos_spread;  // Of the emitters' own axes around `axis`.
  float cos_reach;   // Of the light that each emitter sends around its axis.
  float intensity;
  float range;
  uint parent;
  uint first_child;  // none in a leaf.
  uint light;
  uint padding[2];
};

struct SceneConstants {
  vec3 sky_color;
  uint sun_count;  // The first entries of `lights`.
  uint sky_width;
  uint sky_height;
  uint first_see_through;  // Triangles from here on can let light pass.
  uint cache_width;
  float sky_turn;  // Added to the u of a direction, from 0 to 1.
  uint padding[3];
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

// A place on a receiver where paths start.
struct Point {
  vec3 origin;
  uint normal;
  vec3 lift;  // To the smooth surface that the vertex normals describe.
  uint face_normal;
};

// One round of samples for one group.
struct Job {
  vec3 tangent_axis;
  uint group;
  uint first_row;
  uint first_sample;
  uint samples;
  uint seed;
};

// Other groups that see much the same as one group, and how far to trust each.
struct GuideSources {
  uvec4 groups;
  vec4 weights;
  vec3 padding;
  float guided_share;  // Of the group's own samples. The rest stay unguided, which bounds the weights.
};

struct Estimate {
  vec3 mean;
  float variance;  // Of the mean's luminance.
  float hidden;    // The share of rays that met the back of a face.
  uint padding[3];
};

// Which moments of the directions of a receiver's light are wanted.
CONSTANT uint basis_none = 0u;
// Luminance times the direction; then for x, y and z, the light times that component over the cosine.
CONSTANT uint basis_surface = 1u;
// The light times each of sh_polynomial(), for one of the six receivers that face along the axes at a probe.
CONSTANT uint basis_probe = 2u;
CONSTANT uint surface_moments = 4u;
CONSTANT uint probe_moments = 9u;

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

// xyz of each queue are the arguments of an indirect dispatch, and w is its length.
struct Queues {
  uvec4 rays;
  uvec4 shadows;
  uint appended;
  uint traced;
  uint padding[2];
};

// One triangle over one block of texels.
struct RasterJob {
  vec2 corner0;
  vec2 corner1;
  vec2 corner2;
  uint facet;
  uint block;  // Its first texel: x | y << 16.
};

// Marks a facet that touches a point's cell without covering the point.
CONSTANT uint coverage_touch = 0x80000000u;

struct FilterGuide {
  vec3 position;
  float texel_size;
  vec3 normal;
  uint strip_axis;  // If it lies in a strip one texel wide, the axis of the links that run along it; else none.
};

// Push constants. Each pass says which it reads.
struct Params {
  uint count;
  uint first;
  uint first_row;
  uint source;  // Offsets into buffers that have two halves.
  uint target;
  uint depth;
  uint bounces_left;
  uint cache_level;  // An offset into cache_light, or none.
  uint mode;
  uint width;
  uint height;
  float strength;
};

CONSTANT uint mode_unguided = 1u;
CONSTANT uint mode_stratified = 2u;
CONSTANT uint mode_survey = 4u;  // Rays stop where no light passes at all.
CONSTANT uint mode_solid = 8u;   // Rays stop at every triangle.

#endif

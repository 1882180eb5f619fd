// The scene as passes read it: triangles, materials and lights.
#ifndef LIGHTKILN_SCENE_TYPES
#define LIGHTKILN_SCENE_TYPES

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
CONSTANT uint feature_normal_maps = 4096u;
CONSTANT uint feature_light_groups = 8192u;  // Several share each path.
CONSTANT uint sampled_lights = feature_suns | feature_lamps | feature_sky_sampling;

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
  uint normal_texture;
  float normal_scale;
  uint light_group;  // Of its emission.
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

// A root has no parent, and a node's sibling is its index ^ 1.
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

// A stationary light's shadowmask holds a little past its reach, for the texels that filtering reads there.
CONSTANT float mask_reach_share = 1.5f;

// One kind of light of one light group, which is sampled by itself.
struct LightSource {
  uint kind;  // The feature of the suns, the lamps or the sky.
  uint light_group;
  uint first;  // Of the suns in `lights`, or the root of the lamps in light_nodes.
  uint count;  // Of the suns.
};

// The most that share their paths.
CONSTANT uint max_light_groups = 4u;

struct SceneConstants {
  vec3 sky_color;
  uint sky_light_group;
  uint sky_width;
  uint sky_height;
  uint first_see_through;  // Triangles from here on can let light pass.
  float sky_turn;          // Added to the u of a direction, from 0 to 1.
  uint source_count;
  uint light_groups;   // That are switched on. All lights together count as one.
  uint results_apart;  // From a path's result for one of them to that for the next.
  uint padding;
  // Suns and lamps for each light group, and the sky. A buffer of their own would take registers that follow_tail
  // lacks.
  LightSource sources[2u * max_light_groups + 1u];
};

#endif

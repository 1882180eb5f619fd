// Reads a lightkiln volume. Copy this file; it is GLSL 3.30, GLSL ES 3.00 and Vulkan GLSL. Before it, declare:
//
//   usampler3D lk_indirection, lk_placement    nearest
//   sampler3D  lk_ambient, lk_detail           linear, clamped
//   sampler3D  lk_visibility                   nearest
//   vec3 lk_origin, lk_extent;  float lk_cell, lk_scale
//
// If the volume has a `sun`, #define LK_SUN for its exact light and fine shadows. Then bind the `sunless` textures as
// lk_ambient and lk_detail, and also declare:
//
//   usampler2D lk_sun_map                      nearest
//   vec3 lk_sun_direction, lk_sun_lux;  mat4x3 lk_sun_to_map
//
// To mix light groups while running, #define LK_GROUPS and lay their atlases side by side along X in lk_ambient and
// lk_detail. Then declare `const int lk_groups` and `vec3 lk_tint(int group)`.
//
// Per pixel:   lk_diffuse(lk_probe(position), normal), which is irradiance / pi
// Per object:  lk_object_probe(low, high) once, then lk_diffuse() for each pixel
// For fog:     lk_scattered(lk_probe(position), view, g)
// lk_plain_probe() takes 9 or 10 fetches, and 4 more with LK_SUN. It needs neither lk_placement nor lk_visibility,
// but leaks through thin walls.

#ifndef LK_GROUPS
const int lk_groups = 1;
vec3 lk_tint(int group) { return vec3(1.0); }
#endif

struct LkProbe {
  vec3 sh[9];  // Means over the sphere of the radiance times 1, y, z, x, 2xy, 2yz, (3zz - 1) / 2, 2xz and xx - yy.
  vec4 sky;    // The sky's bent normal, as long as its visibility; then the sun's shadow factor.
  vec4 shadowmask;
};  // Under LK_SUN, `sh` lacks the sun.

vec3 lk_convolve(LkProbe p, vec3 d, float linear_band, float quadratic_band) {
  vec3 second = p.sh[1] * d.y + p.sh[2] * d.z + p.sh[3] * d.x;
  vec3 third = 1.5 * (p.sh[4] * d.x * d.y + p.sh[5] * d.y * d.z + p.sh[7] * d.x * d.z) +
               p.sh[6] * (1.5 * d.z * d.z - 0.5) + p.sh[8] * 0.75 * (d.x * d.x - d.y * d.y);
  return max(p.sh[0] + 3.0 * linear_band * second + 5.0 * quadratic_band * third, 0.0);
}

vec3 lk_diffuse(LkProbe p, vec3 normal) {
  vec3 light = lk_convolve(p, normal, 2.0 / 3.0, 0.25);
#ifdef LK_SUN
  light += lk_sun_lux * (p.sky.w * max(dot(normal, lk_sun_direction), 0.0) / 3.14159265);
#endif
  return light;
}

// What fog scatters back along a ray that runs in the direction `view`, for each unit of optical depth, by the
// Henyey-Greenstein phase function.
vec3 lk_scattered(LkProbe p, vec3 view, float g) {
  vec3 light = lk_convolve(p, view, g, g * g);
#ifdef LK_SUN
  float spread = max(1.0 + g * g - 2.0 * g * dot(view, lk_sun_direction), 1e-6);
  light += lk_sun_lux * (p.sky.w * (1.0 - g * g) / (12.5663706 * spread * sqrt(spread)));
#endif
  return light;
}

ivec3 lk_tile(int index, ivec3 tiles) {
  return ivec3(index % tiles.x, index / tiles.x % tiles.y, index / (tiles.x * tiles.y));
}

ivec3 lk_brick_texel(int slot) { return lk_tile(slot, textureSize(lk_ambient, 0) / ivec3(5 * lk_groups, 5, 5)) * 5; }

// In finest cells.
vec3 lk_place(vec3 position) { return clamp((position - lk_origin) / lk_cell, vec3(0.0), lk_extent); }

ivec3 lk_finest_brick(vec3 place) { return min(ivec3(place) / 4, textureSize(lk_indirection, 0) - 1); }

// In the cells of the brick of that level around it.
vec3 lk_within(vec3 place, int level) {
  return clamp(place / float(1 << (2 * level)) - vec3(lk_finest_brick(place) >> (2 * level)) * 4.0, 0.0, 4.0);
}

LkProbe lk_no_probe() {
  LkProbe p;
  for (int k = 0; k < 9; ++k) p.sh[k] = vec3(0.0);
  p.sky = p.shadowmask = vec4(0.0);
  return p;
}

// Filtered at a place in the atlas, in texels from the first one's centre.
LkProbe lk_fetch(vec3 texel) {
  vec3 size = vec3(textureSize(lk_ambient, 0));
  float layers = float(textureSize(lk_detail, 0).z) / size.z;
  vec3 uvw = (texel + 0.5) / size;
  LkProbe p = lk_no_probe();
  p.sky = textureLod(lk_detail, vec3(uvw.xy, (uvw.z + 6.0) / layers), 0.0);
  p.shadowmask = layers > 7.5 ? textureLod(lk_detail, vec3(uvw.xy, (uvw.z + 7.0) / layers), 0.0) : vec4(1.0);
  for (int group = 0; group < lk_groups; ++group) {
    vec3 ambient = textureLod(lk_ambient, uvw, 0.0).rgb * lk_scale * lk_tint(group);
    vec4 d[6];
    for (int i = 0; i < 6; ++i) d[i] = textureLod(lk_detail, vec3(uvw.xy, (uvw.z + float(i)) / layers), 0.0);
    p.sh[0] += ambient;
    for (int i = 0; i < 2; ++i) {
      p.sh[4 * i + 1] += ambient * d[3 * i].xyz;
      p.sh[4 * i + 2] += ambient * vec3(d[3 * i].w, d[3 * i + 1].xy);
      p.sh[4 * i + 3] += ambient * vec3(d[3 * i + 1].zw, d[3 * i + 2].x);
      p.sh[4 * i + 4] += ambient * d[3 * i + 2].yzw;
    }
    uvw.x += 1.0 / float(lk_groups);
  }
  return p;
}

// How much of the sun reaches a position. What the probes say decides wherever the sun's map cannot.
float lk_sun_share(vec3 position, float by_probes) {
#ifdef LK_SUN
  vec3 at = lk_sun_to_map * vec4(lk_place(position), 1.0);
  vec3 end = vec3(vec2(textureSize(lk_sun_map, 0) - 1), 4095.0);
  if (any(lessThan(at, vec3(0.0, 0.0, 1.0))) || any(greaterThanEqual(at, end))) return by_probes;
  uint depth = uint(at.z);
  vec4 shares;
  for (int k = 0; k < 4; ++k) {
    uint texel = texelFetch(lk_sun_map, ivec2(at.xy) + ivec2(k % 2, k / 2), 0).x;
    uint first = texel & 4095u;
    uint opaque = (texel >> 12) & 4095u;
    shares[k] = depth < first ? 1.0 : depth < opaque ? float(texel >> 24) / 255.0 : 0.0;
    if (depth == first || depth == opaque) shares[k] = by_probes;
  }
  float least = min(min(shares.x, shares.y), min(shares.z, shares.w));
  float span = max(max(shares.x, shares.y), max(shares.z, shares.w)) - least;
  if (span < 1e-3) return least;
  vec2 rows = mix(shares.xz, shares.yw, fract(at.x));
  float mapped = (mix(rows.x, rows.y, fract(at.y)) - least) / span;
  float probed = clamp((by_probes - least) / span, 1e-4, 1.0 - 1e-4);
  return least + span * mapped * probed / (mapped * probed + (1.0 - mapped) * (1.0 - probed));
#else
  return by_probes;
#endif
}

LkProbe lk_plain_probe(vec3 position) {
  vec3 place = lk_place(position);
  int entry = int(texelFetch(lk_indirection, lk_finest_brick(place), 0).x);
  LkProbe p = lk_fetch(vec3(lk_brick_texel(entry >> 2)) + lk_within(place, entry & 3));
  p.sky.w = lk_sun_share(position, p.sky.w);
  return p;
}

float lk_depth_texel(ivec3 tile, ivec2 corner, ivec3 signs) {
  ivec2 folded = signs.z < 0 ? 4 - corner.yx : corner;
  return texelFetch(lk_visibility, tile + ivec3(4 + signs.xy * folded, 0), 0).x;
}

// The share of the way to the nearest surface that a point reaches, which lies `offset` cells from a probe's lattice
// point.
float lk_depth_share(uvec2 placement, vec3 offset) {
  if ((placement.x >> 24) != 0u) return 2.0;
  if (placement.y == 0u) return 0.0;
  offset -= vec3(ivec3(uvec3(placement.x) << uvec3(24, 16, 8)) >> 24) / 127.0;
  float size = abs(offset.x) + abs(offset.y) + abs(offset.z);
  vec2 place = abs(offset.xy) * (3.9999 / max(size, 1e-20));
  ivec2 low = ivec2(place);
  vec2 past = place - vec2(low);
  ivec3 signs = 1 - 2 * ivec3(lessThan(offset, vec3(0.0)));
  ivec3 tile = lk_tile(int(placement.y) - 1, textureSize(lk_visibility, 0) / ivec3(9, 9, 1)) * ivec3(9, 9, 1);
  float rest = 1.0 - past.x - past.y;
  vec2 shares = rest >= 0.0 ? past : 1.0 - past.yx;
  float share = lk_depth_texel(tile, low + (rest >= 0.0 ? 0 : 1), signs) * abs(rest) +
                lk_depth_texel(tile, low + ivec2(1, 0), signs) * shares.x +
                lk_depth_texel(tile, low + ivec2(0, 1), signs) * shares.y;
  return size * share;
}

float lk_sees(float share) { return clamp((1.008 - share) * 8.0, 0.0, 1.0); }

void lk_add(inout LkProbe sum, LkProbe p, float weight) {
  for (int k = 0; k < 9; ++k) sum.sh[k] += p.sh[k] * weight;
  sum.sky += p.sky * weight;
  sum.shadowmask += p.shadowmask * weight;
}

float lk_tent(vec3 offset) {
  vec3 shares = max(1.0 - abs(offset), 0.0);
  return shares.x * shares.y * shares.z;
}

float lk_luminance(vec3 color) { return dot(color, vec3(0.2126, 0.7152, 0.0722)); }

// Sums the probes within two cells that see the point, and those that nearly do, of which the darker count most.
// Returns the weights of the two sums.
vec2 lk_add_farther(inout LkProbe seeing, inout LkProbe nearly, vec3 place, int slot, int level) {
  vec3 within = lk_within(place, level);
  float usual = lk_luminance(lk_fetch(vec3(lk_brick_texel(slot)) + within).sh[0]) + 1e-30;
  ivec3 brick = lk_finest_brick(place) >> (2 * level);
  vec2 totals = vec2(0.0);
  for (int k = 0; k < 64; ++k) {
    ivec3 point = min(ivec3(within), 3) - 1 + lk_tile(k, ivec3(4));
    ivec3 beyond = ivec3(greaterThan(point, ivec3(4))) - ivec3(lessThan(point, ivec3(0)));
    ivec3 corner = (brick + beyond) * (1 << (2 * level));
    if (corner != clamp(corner, ivec3(0), textureSize(lk_indirection, 0) - 1)) continue;
    int entry = beyond == ivec3(0) ? slot << 2 | level : int(texelFetch(lk_indirection, corner, 0).x);
    if ((entry & 3) != level) continue;
    ivec3 texel = lk_brick_texel(entry >> 2) + point - 4 * beyond;
    vec3 offset = within - vec3(point);
    float share = lk_depth_share(texelFetch(lk_placement, texel, 0).xy, offset);
    float almost = clamp((1.5 - share) * 2.0, 0.0, 1.0);
    float wide = lk_tent(offset / 2.0);
    vec2 weights = vec2(max(wide - 0.05, 0.0) * lk_sees(share), wide * almost * almost + lk_tent(offset) * 1e-6);
    if (weights.y == 0.0) continue;
    LkProbe probe = lk_fetch(vec3(texel));
    float brightness = min(lk_luminance(probe.sh[0]) / usual, 1e6) + 0.01;
    weights.y /= brightness * brightness;
    lk_add(seeing, probe, weights.x);
    lk_add(nearly, probe, weights.y);
    totals += weights;
  }
  return totals;
}

// From the probes that can see the point, and from those alone.
LkProbe lk_mix_probes(vec3 position) {
  vec3 place = lk_place(position);
  int entry = int(texelFetch(lk_indirection, lk_finest_brick(place), 0).x);
  int slot = entry >> 2;
  LkProbe result = lk_no_probe();
  float left = 1.0;
  // Probes on the border with a coarser level hand their share on to it.
  for (int level = entry & 3; level < 3 && left > 0.0; ++level) {
    vec3 within = lk_within(place, level);
    ivec3 first = lk_brick_texel(slot);
    LkProbe sum = lk_no_probe();
    float total = 0.0;
    float deferred = 0.0;
    int parent = 0;
    for (int k = 0; k < 8; ++k) {
      ivec3 point = min(ivec3(within), 3) + lk_tile(k, ivec3(2));
      uvec2 placement = texelFetch(lk_placement, first + point, 0).xy;
      float weight = lk_tent(within - vec3(point));
      if ((placement.x >> 24) == 2u) {
        deferred += weight;
        parent = int(placement.y);
      }
      weight *= lk_sees(lk_depth_share(placement, within - vec3(point)));
      if (weight > 0.0) lk_add(sum, lk_fetch(vec3(first + point)), weight);
      total += weight;
    }
    total += deferred;
    if (total < 0.04) {
      LkProbe seeing = lk_no_probe();
      LkProbe nearly = lk_no_probe();
      vec2 found = lk_add_farther(seeing, nearly, place, slot, level);
      float weight = (0.04 - total) / max(found.x, 0.01);
      lk_add(sum, seeing, weight);
      total += weight * found.x;
      lk_add(sum, nearly, max(0.01 - total, 0.0) / found.y);
      total = max(total, 0.01);
    }
    lk_add(result, sum, left / total);
    left *= deferred / total;
    slot = parent;
  }
  return result;
}

LkProbe lk_probe(vec3 position) {
  LkProbe p = lk_mix_probes(position);
  p.sky.w = lk_sun_share(position, p.sky.w);
  return p;
}

// At the centre of the bounds, with the mean of the sun's shadow over them.
LkProbe lk_object_probe(vec3 low, vec3 high) {
  LkProbe p = lk_mix_probes(0.5 * (low + high));
  float sum = 0.0;
  for (int k = 0; k < 8; ++k) sum += lk_sun_share(mix(low, high, 0.25 + 0.5 * vec3(lk_tile(k, ivec3(2)))), p.sky.w);
  p.sky.w = sum / 8.0;
  return p;
}

// The lookup without leaks of lightkiln_volume.glsl, in WGSL. That file has the comments. Declare:
//
//   texture_3d<u32> lk_indirection, lk_placement, lk_detail;  texture_3d<f32> lk_ambient, lk_visibility
//   sampler lk_ambient_sampler, linear and clamped;  texture_2d<u32> lk_sun_map
//   vec3f lk_origin, lk_extent, lk_sun_direction;  f32 lk_cell, lk_scale;  mat4x3f lk_sun_to_map
//   i32 lk_groups;  fn lk_tint(group: i32) -> vec3f
//
// Upload `detail` as r32uint, since three.js cannot make a texture of signed bytes on WebGPU.
// Then lk_diffuse(lk_probe(position), normal, sun_lux) is irradiance / pi. With no sun apart, its map is any one texel.

struct LkProbe {
  sh: array<vec3f, 9>,
  sky: vec4f,
  shadowmask: vec4f,
}

fn lk_diffuse(p: LkProbe, n: vec3f, sun_lux: vec3f) -> vec3f {
  let second = p.sh[1] * n.y + p.sh[2] * n.z + p.sh[3] * n.x;
  let third = 1.5 * (p.sh[4] * n.x * n.y + p.sh[5] * n.y * n.z + p.sh[7] * n.x * n.z) +
              p.sh[6] * (1.5 * n.z * n.z - 0.5) + p.sh[8] * 0.75 * (n.x * n.x - n.y * n.y);
  let sun = sun_lux * (p.sky.w * max(dot(n, lk_sun_direction), 0) / 3.14159265);
  return max(p.sh[0] + 2 * second + 1.25 * third, vec3f(0)) + sun;
}

fn lk_tile(index: i32, tiles: vec3i) -> vec3i {
  return vec3i(index % tiles.x, index / tiles.x % tiles.y, index / (tiles.x * tiles.y));
}

fn lk_brick_texel(slot: i32) -> vec3i { return lk_tile(slot, vec3i(textureDimensions(lk_placement)) / 5) * 5; }

fn lk_place(position: vec3f) -> vec3f { return clamp((position - lk_origin) / lk_cell, vec3f(0), lk_extent); }

fn lk_last_brick() -> vec3i { return vec3i(textureDimensions(lk_indirection)) - 1; }

fn lk_level_size(level: i32) -> i32 { return 1i << u32(2 * level); }

fn lk_brick(place: vec3f, level: i32) -> vec3i { return min(vec3i(place) / 4, lk_last_brick()) / lk_level_size(level); }

fn lk_within(place: vec3f, level: i32) -> vec3f {
  return clamp(place / f32(lk_level_size(level)) - vec3f(lk_brick(place, level)) * 4, vec3f(0), vec3f(4));
}

fn lk_load_detail(texel: vec3i) -> vec4f { return unpack4x8snorm(textureLoad(lk_detail, texel, 0).x); }

fn lk_fetch(texel: vec3i) -> LkProbe {
  let size = vec3i(textureDimensions(lk_placement));
  let layer = vec3i(0, 0, size.z);
  var p: LkProbe;
  p.sky = lk_load_detail(texel + 6 * layer);
  p.shadowmask = vec4f(1);
  if (i32(textureDimensions(lk_detail).z) > 7 * size.z) { p.shadowmask = lk_load_detail(texel + 7 * layer); }
  for (var group = 0; group < lk_groups; group++) {
    let at = texel + vec3i(group * size.x, 0, 0);
    let ambient = textureLoad(lk_ambient, at, 0).rgb * lk_scale * lk_tint(group);
    p.sh[0] += ambient;
    for (var i = 0; i < 2; i++) {
      let a = lk_load_detail(at + 3 * i * layer);
      let b = lk_load_detail(at + (3 * i + 1) * layer);
      let c = lk_load_detail(at + (3 * i + 2) * layer);
      p.sh[4 * i + 1] += ambient * a.xyz;
      p.sh[4 * i + 2] += ambient * vec3f(a.w, b.xy);
      p.sh[4 * i + 3] += ambient * vec3f(b.zw, c.x);
      p.sh[4 * i + 4] += ambient * c.yzw;
    }
  }
  return p;
}

fn lk_sun_share(position: vec3f, by_probes: f32) -> f32 {
  let at = lk_sun_to_map * vec4f(lk_place(position), 1);
  if (any(at < vec3f(0, 0, 1)) || any(at >= vec3f(vec2f(textureDimensions(lk_sun_map)) - 1, 4095))) { return by_probes; }
  let depth = u32(at.z);
  var shares: vec4f;
  for (var k = 0; k < 4; k++) {
    let texel = textureLoad(lk_sun_map, vec2i(at.xy) + vec2i(k % 2, k / 2), 0).x;
    let first = texel & 4095;
    let opaque = (texel >> 12) & 4095;
    shares[k] = select(select(0, f32(texel >> 24) / 255, depth < opaque), 1, depth < first);
    if (depth == first || depth == opaque) { shares[k] = by_probes; }
  }
  let least = min(min(shares.x, shares.y), min(shares.z, shares.w));
  let span = max(max(shares.x, shares.y), max(shares.z, shares.w)) - least;
  if (span < 1e-3) { return least; }
  let rows = mix(shares.xz, shares.yw, fract(at.x));
  let mapped = (mix(rows.x, rows.y, fract(at.y)) - least) / span;
  let probed = clamp((by_probes - least) / span, 1e-4, 1 - 1e-4);
  return least + span * mapped * probed / (mapped * probed + (1 - mapped) * (1 - probed));
}

fn lk_depth_texel(tile: vec3i, corner: vec2i, signs: vec3i) -> f32 {
  return textureLoad(lk_visibility, tile + vec3i(4 + signs.xy * select(corner, 4 - corner.yx, signs.z < 0), 0), 0).x;
}

fn lk_depth_share(placement: vec2u, from_lattice: vec3f) -> f32 {
  if ((placement.x >> 24) != 0) { return 2; }
  if (placement.y == 0) { return 0; }
  let offset = from_lattice - vec3f(bitcast<vec3i>(vec3u(placement.x) << vec3u(24, 16, 8)) >> vec3u(24)) / 127;
  let size = abs(offset.x) + abs(offset.y) + abs(offset.z);
  let place = abs(offset.xy) * (3.9999 / max(size, 1e-20));
  let low = vec2i(place);
  let past = place - vec2f(low);
  let signs = 1 - 2 * vec3i(offset < vec3f(0));
  let tile = lk_tile(i32(placement.y) - 1, vec3i(textureDimensions(lk_visibility)) / vec3i(9, 9, 1)) * vec3i(9, 9, 1);
  let rest = 1 - past.x - past.y;
  let shares = select(1 - past.yx, past, rest >= 0);
  return size * (lk_depth_texel(tile, low + i32(rest < 0), signs) * abs(rest) +
                 lk_depth_texel(tile, low + vec2i(1, 0), signs) * shares.x +
                 lk_depth_texel(tile, low + vec2i(0, 1), signs) * shares.y);
}

fn lk_sees(share: f32) -> f32 { return saturate((1.008 - share) * 8); }

fn lk_add(sum: ptr<function, LkProbe>, p: LkProbe, weight: f32) {
  for (var k = 0; k < 9; k++) { (*sum).sh[k] += p.sh[k] * weight; }
  (*sum).sky += p.sky * weight;
  (*sum).shadowmask += p.shadowmask * weight;
}

fn lk_tent(offset: vec3f) -> f32 {
  let shares = max(1 - abs(offset), vec3f(0));
  return shares.x * shares.y * shares.z;
}

fn lk_luminance(color: vec3f) -> f32 { return dot(color, vec3f(0.2126, 0.7152, 0.0722)); }

fn lk_usual_luminance(texel: vec3f) -> f32 {
  let uvw = (texel + 0.5) / vec3f(textureDimensions(lk_ambient));
  var sum = vec3f(0);
  for (var group = 0; group < lk_groups; group++) {
    let at = uvw + vec3f(f32(group) / f32(lk_groups), 0, 0);
    sum += textureSampleLevel(lk_ambient, lk_ambient_sampler, at, 0).rgb * lk_tint(group);
  }
  return lk_luminance(sum) * lk_scale + 1e-30;
}

fn lk_add_farther(seeing: ptr<function, LkProbe>, nearly: ptr<function, LkProbe>, place: vec3f, slot: i32,
                  level: i32) -> vec2f {
  let within = lk_within(place, level);
  let usual = lk_usual_luminance(vec3f(lk_brick_texel(slot)) + within);
  var totals = vec2f(0);
  for (var k = 0; k < 64; k++) {
    let point = min(vec3i(within), vec3i(3)) - 1 + lk_tile(k, vec3i(4));
    let beyond = vec3i(point > vec3i(4)) - vec3i(point < vec3i(0));
    let corner = (lk_brick(place, level) + beyond) * lk_level_size(level);
    if (any(corner < vec3i(0)) || any(corner > lk_last_brick())) { continue; }
    let entry = select(i32(textureLoad(lk_indirection, corner, 0).x), slot * 4 + level, all(beyond == vec3i(0)));
    if ((entry & 3) != level) { continue; }
    let texel = lk_brick_texel(entry >> 2) + point - 4 * beyond;
    let offset = within - vec3f(point);
    let share = lk_depth_share(textureLoad(lk_placement, texel, 0).xy, offset);
    let almost = saturate((1.5 - share) * 2);
    let wide = lk_tent(offset / 2);
    var weights = vec2f(max(wide - 0.05, 0) * lk_sees(share), wide * almost * almost + lk_tent(offset) * 1e-6);
    if (weights.y == 0) { continue; }
    let probe = lk_fetch(texel);
    let brightness = min(lk_luminance(probe.sh[0]) / usual, 1e6) + 0.01;
    weights.y /= brightness * brightness;
    lk_add(seeing, probe, weights.x);
    lk_add(nearly, probe, weights.y);
    totals += weights;
  }
  return totals;
}

fn lk_probe(position: vec3f) -> LkProbe {
  let place = lk_place(position);
  let entry = i32(textureLoad(lk_indirection, lk_brick(place, 0), 0).x);
  var slot = entry >> 2;
  var result: LkProbe;
  var left = 1.0;
  for (var level = entry & 3; level < 3 && left > 0; level++) {
    let within = lk_within(place, level);
    let first = lk_brick_texel(slot);
    var sum = LkProbe();
    var total = 0.0;
    var deferred = 0.0;
    var parent = 0;
    for (var k = 0; k < 8; k++) {
      let point = min(vec3i(within), vec3i(3)) + lk_tile(k, vec3i(2));
      let placement = textureLoad(lk_placement, first + point, 0).xy;
      var weight = lk_tent(within - vec3f(point));
      if ((placement.x >> 24) == 2) {
        deferred += weight;
        parent = i32(placement.y);
      }
      weight *= lk_sees(lk_depth_share(placement, within - vec3f(point)));
      if (weight > 0) { lk_add(&sum, lk_fetch(first + point), weight); }
      total += weight;
    }
    total += deferred;
    if (total < 0.04) {
      var seeing = LkProbe();
      var nearly = LkProbe();
      let found = lk_add_farther(&seeing, &nearly, place, slot, level);
      let weight = (0.04 - total) / max(found.x, 0.01);
      lk_add(&sum, seeing, weight);
      total += weight * found.x;
      lk_add(&sum, nearly, max(0.01 - total, 0) / found.y);
      total = max(total, 0.01);
    }
    lk_add(&result, sum, left / total);
    left *= deferred / total;
    slot = parent;
  }
  result.sky.w = lk_sun_share(position, result.sky.w);
  return result;
}

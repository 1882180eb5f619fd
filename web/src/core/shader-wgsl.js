// The shader of shader.js in WGSL. It follows shader-glsl.js, which has the comments. A texture's sampler is NAME_sampler.
import { REFLECTION_WGSL, VOLUME_WGSL } from "./engine-shaders.js";
import { decoding, describe, floats } from "./shader.js";

/** @typedef {import("./shader.js").ShaderPlan} ShaderPlan */

/** @param {ShaderPlan} plan */
function fromVolume(plan) {
  const { origin, extent, cell, scale, sun } = plan.manifest.volume;
  return `
    const lk_origin = vec3f(${floats(origin)});
    const lk_extent = vec3f(${floats(extent)});
    const lk_cell = ${floats(cell)};
    const lk_scale = ${floats(scale)};
    const lk_sun_direction = vec3f(${floats(sun?.direction ?? [])});
    const lk_sun_to_map = mat4x3f(${floats(sun?.to_map ?? [])});
    ${VOLUME_WGSL}
    fn lk_stored_light(position: vec3f, normal: vec3f, uv: vec2f) -> mat2x4f {
      let probe = lk_probe(position);
      let sun_lux = vec3f(${floats(sun?.lux ?? 0)}) * lk_tint(${describe(plan).sunsGroup});
      return mat2x4f(vec4f(lk_diffuse(probe, normal, sun_lux), 0), probe.shadowmask);
    }`;
}

/** @param {NonNullable<ShaderPlan["page"]>} page */
function fromPage({ format, scales, hasMask, hasDirection }) {
  const layers = scales.map(
    (scale, group) => `
      texel = textureSampleLevel(lk_page, lk_page_sampler, uv, ${group}, 0);
      light += ${decoding(format, "vec3f")} * ${floats(scale)} * lk_tint(${group});`,
  );
  const direction = `
      texel = textureSampleLevel(lk_direction, lk_direction_sampler, uv, 0);
      light *= max(dot(normal, texel.xyz - 0.5) + 0.5, 0) / max(texel.w, 1e-4);`;
  return `
    fn lk_stored_light(position: vec3f, normal: vec3f, uv: vec2f) -> mat2x4f {
      var light: vec3f;
      var texel: vec4f;
      ${layers.join("")}
      ${hasDirection ? direction : ""}
      return mat2x4f(vec4f(light, 0), ${hasMask ? "textureSampleLevel(lk_shadowmask, lk_shadowmask_sampler, uv, 0)" : "vec4f(1)"});
    }`;
}

/** @param {ShaderPlan} plan */
function reflections(plan) {
  const { probes, rooms } = describe(plan);
  if (!probes.length)
    return "fn lk_reflected(position: vec3f, normal: vec3f, ray: vec3f, roughness: f32, diffuse: vec3f) -> vec3f { return diffuse; }";
  const listed = rooms.map((room) => `LkRoom(${room.map((part) => `vec${part.length}f(${floats(part)})`).join(", ")})`);
  const inRooms = `
      var least_gap = 1e30;
      for (var i = 0; i < ${rooms.length} && left > 0; i++) {
        let weight = left * lk_room_weight(lk_rooms[i], position, normal);
        if (weight > 0) { sum += weight * lk_probe_light(i, mix(normalize(lk_parallax(lk_rooms[i], position, ray)), ray, roughness * roughness), normal, roughness, diffuse); }
        left -= weight;
        let gap = lk_room_gap(lk_rooms[i], position);
        if (${rooms.length === probes.length} && gap < least_gap) { rest = i; }
        least_gap = min(least_gap, gap);
      }`;
  return `
    ${REFLECTION_WGSL}
    ${rooms.length ? `const lk_rooms = array(${listed.join(", ")});` : ""}
    const lk_probe_scales = array<f32, ${probes.length}>(${floats(probes.map((probe) => probe.scale))});
    const lk_side = ${floats(probes[0].size)};
    const lk_last_level = ${floats(probes[0].levels - 1)};

    fn lk_cube_level(probe: i32, d: vec3f, level: f32) -> vec3f {
      let side = lk_side / exp2(level);
      let corner = select(vec2f(0), vec2f(lk_side - 2 * side, lk_side), level > 0);
      let size = abs(d);
      let weights = max((size / max(size.x, max(size.y, size.z)) - 1) * side + 1, vec3f(0));
      let places = mat3x2f(-d.z * sign(d.x), -d.y, d.x, d.z * sign(d.y), d.x * sign(d.z), -d.y);
      var sum: vec3f;
      for (var axis = 0; axis < 3; axis++) {
        if (weights[axis] == 0) { continue; }
        var texel = corner + clamp((places[axis] / size[axis] + 1) * 0.5 * side, vec2f(0.5), vec2f(side - 0.5));
        texel.x += lk_side * (f32(2 * axis) + step(d[axis], 0));
        sum += weights[axis] * textureSampleLevel(lk_reflections, lk_reflections_sampler, texel / (lk_side * vec2f(6, 1.5)), probe, 0).rgb;
      }
      return sum * (lk_probe_scales[probe] / (weights.x + weights.y + weights.z));
    }

    fn lk_probe_light(probe: i32, ray: vec3f, normal: vec3f, roughness: f32, diffuse: vec3f) -> vec3f {
      let level = min(roughness, 0.9999) * lk_last_level;
      let light = mix(lk_cube_level(probe, ray, floor(level)), lk_cube_level(probe, ray, floor(level) + 1), fract(level));
      return light * saturate(mix(4, 1, roughness) * diffuse / max(lk_cube_level(probe, normal, lk_last_level), vec3f(1e-20)));
    }

    fn lk_reflected(position: vec3f, normal: vec3f, ray: vec3f, roughness: f32, diffuse: vec3f) -> vec3f {
      var sum: vec3f;
      var left = 1.0;
      var rest = ${Math.min(rooms.length, probes.length - 1)};
      ${rooms.length ? inRooms : ""}
      if (left > 0) { sum += left * lk_probe_light(rest, ray, normal, roughness, diffuse); }
      return sum;
    }`;
}

/** @param {ShaderPlan} plan */
export function wgslShader(plan) {
  return `
    const lk_groups = ${describe(plan).groupCount}i;
    fn lk_tint(group: i32) -> vec3f { return lk_values[4 + group].rgb; }
    ${plan.page ? fromPage(plan.page) : fromVolume(plan)}
    ${reflections(plan)}

    fn lk_shade(world_position: vec3f, world_normal: vec3f, toward_eye: vec3f, roughness: f32, uv: vec2f) -> mat4x4f {
      let to_bake = mat4x4f(lk_values[0], lk_values[1], lk_values[2], lk_values[3]);
      let position = (to_bake * vec4f(world_position, 1)).xyz;
      let normal = normalize((to_bake * vec4f(world_normal, 0)).xyz);
      let ray = reflect(-normalize((to_bake * vec4f(toward_eye, 0)).xyz), normal);
      let stored = lk_stored_light(position, normal, uv);
      let specular = lk_reflected(position, normal, normalize(mix(ray, normal, pow(roughness, 4))), roughness, stored[0].rgb);
      return mat4x4f(stored[0], vec4f(specular, 0), stored[1], vec4f(position, 1));
    }
  `;
}

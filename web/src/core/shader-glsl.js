// The shader of shader.js in GLSL.
import { REFLECTION_GLSL, VOLUME_GLSL } from "./engine-shaders.js";
import { toPunctual } from "./lights.js";
import { decoding, describe, floats } from "./shader.js";
import { isFiltered } from "./texels.js";

/** @typedef {import("./shader.js").ShaderPlan} ShaderPlan */
/** @typedef {import("./folder.js").Json} Json */

/**
 * The engines' own preprocessors do not all follow a #define.
 * @type {(source: string, defined: Record<string, boolean>) => string}
 */
const resolve = (source, defined) =>
  source.replace(/#if(n?)def (\w+)\n([^]*?)(?:#else\n([^]*?))?#endif\n/g, (_, not, name, then, otherwise = "") =>
    defined[name] !== Boolean(not) ? then : otherwise,
  );

/** @param {ShaderPlan} plan */
function fromVolume(plan) {
  const { origin, extent, cell, scale, sun } = plan.manifest.volume;
  const sunlight =
    sun &&
    `
    const vec3 lk_sun_direction = vec3(${floats(sun.direction)});
    const mat4x3 lk_sun_to_map = mat4x3(${floats(sun.to_map)});`;
  const lookup = resolve(VOLUME_GLSL, { LK_SUN: Boolean(sun), LK_GROUPS: true });
  return `
    const vec3 lk_origin = vec3(${floats(origin)});
    const vec3 lk_extent = vec3(${floats(extent)});
    const float lk_cell = ${floats(cell)};
    const float lk_scale = ${floats(scale)};
    ${sunlight ?? ""}
    ${lookup.replaceAll("lk_sun_lux", `(vec3(${floats(sun?.lux ?? 0)}) * lk_tint(${describe(plan).sunsGroup}))`)}
    vec3 lk_stored_light(vec3 position, vec3 normal, vec2 uv, out vec4 mask) {
      LkProbe probe = lk_probe(position);
      mask = probe.shadowmask;
      return lk_diffuse(probe, normal);
    }`;
}

/** @param {NonNullable<ShaderPlan["page"]>} page */
function fromPage({ format, scales, hasMask, hasDirection }) {
  const layers = scales.map(
    (scale, group) => `
      texel = textureLod(lk_page, vec3(uv, ${floats(group)}), 0.0);
      light += ${decoding(format, "vec3")} * ${floats(scale)} * lk_tint(${group});`,
  );
  const direction = `
      texel = textureLod(lk_direction, uv, 0.0);
      light *= max(dot(normal, texel.xyz - 0.5) + 0.5, 0.0) / max(texel.w, 1e-4);`;
  return `
    vec3 lk_stored_light(vec3 position, vec3 normal, vec2 uv, out vec4 mask) {
      vec3 light = vec3(0.0);
      vec4 texel;
      ${layers.join("")}
      ${hasDirection ? direction : ""}
      mask = ${hasMask ? "textureLod(lk_shadowmask, uv, 0.0)" : "vec4(1.0)"};
      return light;
    }`;
}

/** @param {ShaderPlan} plan */
function reflections(plan) {
  const { probes, rooms } = describe(plan);
  // The diffuse light stands in for a probe, as if it came evenly from all round.
  if (!probes.length)
    return "vec3 lk_reflected(vec3 position, vec3 normal, vec3 ray, float roughness, vec3 diffuse) { return diffuse; }";
  const listed = rooms.map((room) => `LkRoom(${room.map((part) => `vec${part.length}(${floats(part)})`).join(", ")})`);
  const inRooms = `
      float least_gap = 1e30;
      for (int i = 0; i < ${rooms.length} && left > 0.0; ++i) {
        float weight = left * lk_room_weight(lk_rooms[i], position, normal);
        if (weight > 0.0) sum += weight * lk_probe_light(i, mix(normalize(lk_parallax(lk_rooms[i], position, ray)), ray, roughness * roughness), normal, roughness, diffuse);
        left -= weight;
        float gap = lk_room_gap(lk_rooms[i], position);
        if (${rooms.length === probes.length} && gap < least_gap) rest = i;
        least_gap = min(least_gap, gap);
      }`;
  return `
    ${REFLECTION_GLSL}
    ${rooms.length ? `const LkRoom lk_rooms[${rooms.length}] = LkRoom[](${listed.join(", ")});` : ""}
    const float lk_probe_scales[${probes.length}] = float[](${floats(probes.map((probe) => probe.scale))});
    const float lk_side = ${floats(probes[0].size)};
    const float lk_last_level = ${floats(probes[0].levels - 1)};

    vec3 lk_cube_level(int probe, vec3 d, float level) {
      float side = lk_side / exp2(level);
      vec2 corner = level > 0.0 ? vec2(lk_side - 2.0 * side, lk_side) : vec2(0.0);
      vec3 size = abs(d);
      vec3 weights = max((size / max(size.x, max(size.y, size.z)) - 1.0) * side + 1.0, 0.0);
      vec3 sum = vec3(0.0);
      for (int axis = 0; axis < 3; ++axis) {
        if (weights[axis] == 0.0) continue;
        vec2 place = axis == 0 ? vec2(-d.z * sign(d.x), -d.y) : axis == 1 ? vec2(d.x, d.z * sign(d.y)) : vec2(d.x * sign(d.z), -d.y);
        vec2 texel = corner + clamp((place / size[axis] + 1.0) * 0.5 * side, 0.5, side - 0.5);
        texel.x += lk_side * (float(2 * axis) + step(d[axis], 0.0));
        sum += weights[axis] * textureLod(lk_reflections, vec3(texel / (lk_side * vec2(6.0, 1.5)), float(probe)), 0.0).rgb;
      }
      return sum * (lk_probe_scales[probe] / (weights.x + weights.y + weights.z));
    }

    vec3 lk_probe_light(int probe, vec3 ray, vec3 normal, float roughness, vec3 diffuse) {
      float level = min(roughness, 0.9999) * lk_last_level;
      vec3 light = mix(lk_cube_level(probe, ray, floor(level)), lk_cube_level(probe, ray, floor(level) + 1.0), fract(level));
      return light * min(mix(4.0, 1.0, roughness) * diffuse / max(lk_cube_level(probe, normal, lk_last_level), 1e-20), 1.0);
    }

    vec3 lk_reflected(vec3 position, vec3 normal, vec3 ray, float roughness, vec3 diffuse) {
      vec3 sum = vec3(0.0);
      float left = 1.0;
      int rest = ${Math.min(rooms.length, probes.length - 1)};
      ${rooms.length ? inRooms : ""}
      return left > 0.0 ? sum + left * lk_probe_light(rest, ray, normal, roughness, diffuse) : sum;
    }`;
}

/**
 * lk_cube_level() blends the faces that meet within half a texel, as a cube map's sampler does. lk_probe_light() dims a
 * probe where the baked light is far below its own, as it is under a table, or when a light group is dimmed.
 * @param {ShaderPlan} plan
 */
export function glslShader(plan) {
  return `
    const int lk_groups = ${describe(plan).groupCount};
    vec3 lk_tint(int group) { return lk_values[4 + group].rgb; }
    mat4 lk_to_bake() { return mat4(lk_values[0], lk_values[1], lk_values[2], lk_values[3]); }
    ${plan.page ? fromPage(plan.page) : fromVolume(plan)}
    ${reflections(plan)}

    mat4 lk_shade(vec3 world_position, vec3 world_normal, vec3 toward_eye, float roughness, vec2 uv) {
      vec3 position = (lk_to_bake() * vec4(world_position, 1.0)).xyz;
      vec3 normal = normalize(mat3(lk_to_bake()) * world_normal);
      vec3 ray = reflect(-normalize(mat3(lk_to_bake()) * toward_eye), normal);
      vec4 mask;
      vec3 diffuse = lk_stored_light(position, normal, uv, mask);
      vec3 specular = lk_reflected(position, normal, normalize(mix(ray, normal, pow(roughness, 4.0))), roughness, diffuse);
      return mat4(vec4(diffuse, 0.0), vec4(specular, 0.0), mask, vec4(position, 1.0));
    }
  `;
}

/**
 * Declares textures, and with `valueCount` the values.
 * @param {Record<string, {texels: Omit<import("./texels.js").Texels, "buffer">}>} slots
 * @param {number} [valueCount]
 */
export function glslDeclarations(slots, valueCount) {
  const kinds = { "2d": "sampler2D", array: "sampler2DArray", "3d": "sampler3D" };
  const lines = Object.entries(slots).map(
    ([name, { texels }]) => `uniform highp ${isFiltered(texels) ? "" : "u"}${kinds[texels.kind]} ${name};\n`,
  );
  return lines.join("") + (valueCount ? `uniform vec4 lk_values[${valueCount}];\n` : "");
}

/** @type {(manifest: Json) => Json[]} */
const stationaryLights = (manifest) =>
  manifest.lights.filter((/** @type {Json} */ light) => light.mobility === "stationary");

/** @param {Json} light What its range leaves of it at the position in `shade`. */
const rangeWindow = (light) =>
  light.range
    ? `max(1.0 - pow(distance(shade[3].xyz, vec3(${floats(light.position)})) / ${floats(light.range)}, 4.0), 0.0)`
    : "1.0";

/**
 * Defines `float lk_light_share(mat4 shade, vec4 place)`: what to multiply one of the engine's lights by. `place` is its
 * position in the world and 1, or the direction towards it and 0, by which a stationary light is known. Engines square
 * the window of a light's range, and the bake does not, so the share undoes that too.
 * @param {Json} manifest
 */
export function glslLightShare(manifest) {
  const cases = stationaryLights(manifest).map((light) => {
    const place =
      light.type === "directional"
        ? [...light.direction.map((/** @type {number} */ x) => -x), 0]
        : [...light.position, 1];
    return `
      if (distance(place, vec4(${floats(place)})) < ${floats(2e-3 + 1e-5 * Math.hypot(...place))})
        return shade[2][${light.shadowmask_channel}] / max(${rangeWindow(light)}, 1e-3);`;
  });
  return `
    float lk_light_share(mat4 shade, vec4 world_place) {
      vec4 place = lk_to_bake() * world_place;
      if (place.w == 0.0) place = normalize(place);
      ${cases.join("")}
      return 1.0;
    }
  `;
}

/**
 * Defines `vec3 lk_stationary_light(mat4 shade, vec3 normal)`: the irradiance / pi of all stationary lights, for a
 * renderer that does not draw them itself.
 * @param {Json} manifest
 */
export function glslStationaryLight(manifest) {
  const terms = stationaryLights(manifest).map((light) => {
    const { spot } = toPunctual(manifest, light);
    const axis = `vec3(${floats(light.direction)})`;
    const [inner, outer] = [spot?.innerConeAngle, spot?.outerConeAngle].map(Math.cos);
    const ramp = `clamp((dot(-normalize(toward), ${axis}) - ${floats(outer)}) / ${floats(Math.max(inner - outer, 1e-4))}, 0.0, 1.0)`;
    return `
      toward = ${light.type === "directional" ? `-${axis}` : `vec3(${floats(light.position)}) - shade[3].xyz`};
      sum += vec3(${floats(light.intensity)}) * (shade[2][${light.shadowmask_channel}] * ${rangeWindow(light)} *
             ${spot ? `pow(${ramp}, ${light.type === "spot" ? "2.0" : "1.0"})` : "1.0"} *
             max(dot(normal, normalize(toward)), 0.0) / max(dot(toward, toward), 1e-8));`;
  });
  return `
    vec3 lk_stationary_light(mat4 shade, vec3 world_normal) {
      vec3 normal = normalize(mat3(lk_to_bake()) * world_normal);
      vec3 sum = vec3(0.0);
      vec3 toward;
      ${terms.join("")}
      return sum / 3.14159265;
    }
  `;
}

// What the GLSL and the WGSL that give a pixel its baked light have in common. Every engine calls the same function:
//
//   mat4 lk_shade(vec3 position, vec3 normal, vec3 toward_eye, float roughness, vec2 page_uv)
//
// `page_uv` must be interpolated at the centroid, or multisampling takes it out of its chart, and seams sparkle.
// The other arguments are in the engine's world. Its columns are the irradiance / pi, the reflected radiance, the shadowmask,
// and the position in the bake. It reads the textures by their names, and `vec4 lk_values[]`: the matrix from the world
// to the bake, and then the tint of each light group.

/** @typedef {import("./folder.js").Json} Json */

/**
 * @typedef {object} ShaderPlan
 * @property {Json} manifest
 * @property {string[]} groups Empty for the whole light.
 * @property {{format: import("./formats.js").Format, scales: number[], hasMask: boolean, hasDirection: boolean}} [page] Without one, the volume gives the light.
 */

/** @param {number | number[]} values As literals of type float. */
export const floats = (values) =>
  [values]
    .flat()
    .map((value) => value.toExponential(8))
    .join(", ");

/** @param {ShaderPlan} plan What both languages need to know. */
export function describe({ manifest, groups }) {
  /** @type {Json[]} */
  const probes = manifest.reflection_probes ?? [];
  const rooms = probes
    .filter((probe) => probe.bounds)
    .map(({ position, bounds, rotation }) => [
      position,
      [0, 1, 2].map((axis) => (bounds[axis + 3] + bounds[axis]) / 2),
      [0, 1, 2].map((axis) => (bounds[axis + 3] - bounds[axis]) / 2),
      [Math.cos((rotation * Math.PI) / 180), Math.sin((rotation * Math.PI) / 180)],
    ]);
  const [sunsGroup] = Object.keys(manifest.volume?.sunless?.groups ?? {});
  return { probes, rooms, groupCount: Math.max(groups.length, 1), sunsGroup: Math.max(groups.indexOf(sunsGroup), 0) };
}

/**
 * An expression for the light over its scale, which is the same in both languages but for the name of vec3.
 * @param {import("./formats.js").Format} format
 * @param {string} vec3
 */
export function decoding({ encoding, srgb }, vec3) {
  const fromGamma = (/** @type {string} */ value) => `pow(${value}, ${vec3}(2.2))`;
  return {
    linear: "texel.rgb",
    rgbd: `${fromGamma("texel.rgb")} / max(texel.a, 1e-4)`,
    rgbm: srgb ? "texel.rgb * (pow(texel.a, 2.2) * 34.493242)" : fromGamma("texel.rgb * (texel.a * 5.0)"),
    dldr: srgb ? "texel.rgb * 4.59482" : fromGamma("texel.rgb * 2.0"),
  }[encoding];
}

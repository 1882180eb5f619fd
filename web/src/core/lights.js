// Turns a scene's lights into those that its engine must still draw.

/** @typedef {import("./folder.js").Json} Json */

const PUNCTUAL = "KHR_lights_punctual";

/**
 * A light of the manifest as KHR_lights_punctual has it. A rectangle or a disc becomes a spot as wide as can be.
 * @param {Json} manifest
 * @param {Json} light
 * @param {Json} [spot] The scene's own cone, for a manifest that has none.
 */
export function toPunctual(manifest, light, spot) {
  const intensity = Math.max(...light.intensity);
  const angles = { ...manifest.settings.lights?.[light.name], ...light };
  const radians = (/** @type {number | undefined} */ degrees) => degrees && (degrees * Math.PI) / 180;
  const isArea = light.type === "rectangle" || light.type === "disc";
  const outerConeAngle = isArea ? Math.PI / 2 : (radians(angles.outer_angle) ?? spot?.outerConeAngle ?? Math.PI / 4);
  const innerConeAngle = Math.min(radians(angles.inner_angle) ?? spot?.innerConeAngle ?? 0, 0.999 * outerConeAngle);
  return {
    name: light.name,
    type: isArea ? "spot" : light.type,
    color: light.intensity.map((/** @type {number} */ value) => value / (intensity || 1)),
    intensity,
    range: light.range || undefined,
    spot: isArea || light.type === "spot" ? { innerConeAngle, outerConeAngle } : undefined,
    extras: { lightkiln_channel: light.shadowmask_channel },
  };
}

/** @param {number[]} direction The quaternion that points -Z along it. */
function aim([x, y, z]) {
  const size = Math.hypot(x, y, 1 - z);
  return size < 1e-6 ? [0, 1, 0, 0] : [y / size, -x / size, 0, (1 - z) / size];
}

/**
 * Gives the document the lights of the manifest that `isDrawn` picks, as the bake used them, and no others.
 * @param {Json} gltf
 * @param {Json} manifest
 * @param {(light: Json) => boolean} isDrawn
 * @param {boolean} keepsOthers Leaves the others in the scene, switched off.
 */
export function replaceLights(gltf, manifest, isDrawn, keepsOthers) {
  /** @type {Json[]} */
  const before = gltf.extensions?.[PUNCTUAL]?.lights ?? [];
  /** @type {Json[]} */
  const nodes = gltf.nodes;
  /** @type {Map<Json, Json>} */
  const old = new Map(
    nodes.filter((node) => node.extensions?.[PUNCTUAL]).map((node) => [node, before[node.extensions[PUNCTUAL].light]]),
  );
  /** @type {Json[]} */
  const lights = [];
  /** @type {(node: Json, light: Json) => void} */
  const attach = (node, light) =>
    void (node.extensions = { ...node.extensions, [PUNCTUAL]: { light: lights.push(light) - 1 } });

  for (const light of manifest.lights.filter(isDrawn)) {
    // A manifest without "nodes" is too old to give a light's node.
    let node = manifest.nodes
      ? nodes[light.node]
      : [...old.keys()].find((own) => (own.name ?? old.get(own)?.name) === light.name);
    if (!node) {
      node = { name: light.name, translation: light.position, rotation: aim(light.direction) };
      gltf.scenes[gltf.scene ?? 0].nodes.push(nodes.push(node) - 1);
    }
    attach(node, toPunctual(manifest, light, old.get(node)?.spot));
    old.delete(node);
  }
  for (const [node, light] of old) {
    if (keepsOthers) attach(node, { ...light, intensity: 0 });
    else delete node.extensions[PUNCTUAL];
  }
  gltf.extensions = { ...gltf.extensions, [PUNCTUAL]: { lights } };
  gltf.extensionsUsed.push(PUNCTUAL);
}

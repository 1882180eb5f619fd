// Edits scene.glb so that any engine's own importer shows it as it was baked.
//
// It leaves marks in `extras`: `lightkiln_page` on a material with a lightmap, `lightkiln_hidden` on a node whose mesh
// is not to be drawn, and `lightkiln_channel` on a stationary light.
import { toText, viewOf } from "./folder.js";
import { replaceLights } from "./lights.js";
import { concatenate } from "./texels.js";

/** @typedef {import("./folder.js").Json} Json */

const UNLIT = "KHR_materials_unlit";
const SPECULAR = "KHR_materials_specular";
const VISIBILITY = "KHR_node_visibility";
const LIGHTMAP = ["MOZ_lightmap", "MOZ_texture_rgbe"];

/** @type {(owner: Json, marks: Json) => void} */
function mark(owner, marks) {
  owner.extras = { ...(typeof owner.extras === "object" && owner.extras), ...marks };
}

/** @param {Json} material */
function makeDiffuse(material) {
  const { baseColorFactor, baseColorTexture } = material.pbrMetallicRoughness ?? {};
  material.pbrMetallicRoughness = { baseColorFactor, baseColorTexture, metallicFactor: 0 };
  material.normalTexture = material.occlusionTexture = undefined;
  const glosses = [UNLIT, "KHR_materials_clearcoat", "KHR_materials_sheen", "KHR_materials_iridescence"];
  const kept = Object.entries(material.extensions ?? {}).filter(([name]) => !glosses.includes(name));
  material.extensions = { ...Object.fromEntries(kept), [SPECULAR]: { specularFactor: 0 } };
}

/**
 * The embedded pages come last, and some importers cannot read them.
 * @param {Json} gltf
 */
function dropEmbeddedPages(gltf) {
  /** @type {Json[]} */
  const materials = gltf.materials;
  const firstPage = Math.min(...materials.map((material) => material.extensions?.MOZ_lightmap?.index ?? Infinity));
  for (const material of materials) delete material.extensions?.MOZ_lightmap;
  if (firstPage === Infinity) return;
  gltf.images.length = Math.min(
    ...gltf.textures.splice(firstPage).map((/** @type {Json} */ texture) => texture.source),
  );
}

/** @type {(gltf: Json, manifest: Json) => void} */
function markHidden(gltf, manifest) {
  const hide = (/** @type {number} */ index) => mark(gltf.nodes[index], { lightkiln_hidden: true });
  for (const index of manifest.nodes?.hidden ?? []) hide(index);
  for (const surface of manifest.surfaces) if (surface.lod) hide(surface.node);
  gltf.nodes.forEach((/** @type {Json} */ node, /** @type {number} */ index) => {
    if (node.extensions?.[VISIBILITY]?.visible === false) hide(index);
    // An importer would swap in coarser nodes, and with them their own pages' materials, as it saw fit.
    delete node.extensions?.MSFT_lod;
  });
}

/** @type {(gltf: Json, manifest: Json, options: {diffuseOnly?: boolean, keepsUnlit?: boolean}) => void} */
function dressMaterials(gltf, manifest, { diffuseOnly, keepsUnlit }) {
  /** @type {Json[]} */
  const materials = gltf.materials;
  // glTF's default material is metal, and the bake took it for white paint.
  const paint = { name: "default", pbrMetallicRoughness: { metallicFactor: 0 } };
  for (const primitive of gltf.meshes.flatMap((/** @type {Json} */ mesh) => mesh.primitives))
    primitive.material ??= materials.includes(paint) ? materials.length - 1 : materials.push(paint) - 1;
  for (const { node, primitive, lightmap } of manifest.surfaces) {
    const material = materials[gltf.meshes[gltf.nodes[node].mesh].primitives[primitive].material];
    mark(material, { lightkiln_page: lightmap });
    if (material.name === paint.name) material.pbrMetallicRoughness ??= paint.pbrMetallicRoughness;
    if (material.extensions?.[UNLIT] && !keepsUnlit) makeDiffuse(material);
  }
  if (diffuseOnly) materials.filter((material) => !material.extensions?.[UNLIT]).forEach(makeDiffuse);

  for (const index of manifest.nodes?.backdrops ?? []) {
    const mesh = structuredClone(gltf.meshes[gltf.nodes[index].mesh]);
    gltf.nodes[index].mesh = gltf.meshes.push(mesh) - 1;
    for (const primitive of mesh.primitives) {
      const material = structuredClone(materials[primitive.material]);
      if (material.emissiveFactor?.some(Boolean)) {
        material.pbrMetallicRoughness = { baseColorFactor: [0, 0, 0, 1] };
      } else {
        material.extensions = { [UNLIT]: {} };
      }
      primitive.material = materials.push(material) - 1;
    }
  }
}

/**
 * @param {Uint8Array} glb
 * @param {Json} manifest
 * @param {object} options
 * @param {boolean} [options.diffuseOnly]
 * @param {string[]} [options.mobilities] Of the lights that the engine draws.
 * @param {boolean} [options.keepsUnlit] Leaves an unlit material with a lightmap unlit.
 * @param {boolean} [options.keepsLights] Switches the other lights off, and leaves them in the scene.
 */
export function prepareScene(glb, manifest, options) {
  if (toText(glb.subarray(0, 4)) !== "glTF") throw new Error("it is not a GLB file");
  const end = 20 + viewOf(glb).getUint32(12, true);
  const gltf = { materials: [], meshes: [], extensionsUsed: [], ...JSON.parse(toText(glb.subarray(20, end))) };
  const children = new Set(gltf.nodes.flatMap((/** @type {Json} */ node) => node.children ?? []));
  if (!gltf.scenes?.length) gltf.scenes = [{ nodes: [...gltf.nodes.keys()].filter((index) => !children.has(index)) }];
  gltf.scene ??= 0;

  dropEmbeddedPages(gltf);
  markHidden(gltf, manifest);
  dressMaterials(gltf, manifest, options);
  const { mobilities = ["stationary", "movable"], keepsLights = false } = options;
  replaceLights(gltf, manifest, (light) => mobilities.includes(light.mobility), keepsLights);
  gltf.extensionsUsed = [...new Set([...gltf.extensionsUsed, UNLIT, SPECULAR])].filter(
    (name) => !LIGHTMAP.includes(name),
  );
  gltf.extensionsRequired = gltf.extensionsRequired?.filter((/** @type {string} */ name) => name !== VISIBILITY);

  const json = new TextEncoder().encode(JSON.stringify(gltf));
  const padding = new Uint8Array(-json.length & 3).fill(32);
  const result = concatenate([glb.subarray(0, 20), json, padding, glb.subarray(end)]);
  viewOf(result).setUint32(8, result.length, true);
  viewOf(result).setUint32(12, json.length + padding.length, true);
  return result;
}

// Loads a bake folder into three.js's WebGLRenderer, with plain `lightMap`s and no renderer at hand. The package's
// "lightkiln/three" does more: see docs/three.md.
import * as THREE from "three";
import { BakedLight } from "./src/core/bake.js";
import { decodeExr } from "./src/core/decoders.js";
import { Folder } from "./src/core/folder.js";
import { toRgb9e5 } from "./src/core/texels.js";
import { isLit, loadScene, toTexture } from "./src/three-common.js";
import { dress, webGlDevice } from "./src/three-webgl.js";

/**
 * @param {Folder} folder
 * @param {import("./src/core/folder.js").Json} page
 */
async function loadPage(folder, { files, width, height }) {
  const rgb = await folder.read(files.exr, decodeExr);
  const greens = rgb.filter((value, i) => i % 51 === 1 && value > 0).sort();
  const { bytes, scale } = toRgb9e5(rgb);
  const texture = toTexture({ kind: "2d", storage: "rgb9e5", size: [width, height, 1], buffer: bytes.buffer });
  texture.channel = 1;
  return { texture, scale, typical: greens[greens.length >> 1] ?? 1 };
}

/** @param {THREE.MeshStandardMaterial} source */
function toLambert(source) {
  const { name, color, map, vertexColors, side, transparent, opacity, alphaTest, depthWrite, userData } = source;
  const material = new THREE.MeshLambertMaterial({
    name,
    color,
    map,
    vertexColors,
    side,
    transparent,
    opacity,
    alphaTest,
    depthWrite,
    userData,
  });
  const { emissive, emissiveIntensity, emissiveMap, flatShading } = source;
  if (emissive) material.setValues({ emissive, emissiveIntensity, emissiveMap, flatShading });
  return material;
}

/**
 * Loads a bake's scene, with lightmaps on its static meshes and the volume on all others. Static lights are switched
 * off, since their light is baked, and the coarser levels of detail are hidden.
 * @param {string | URL} location The bake's folder.
 * @param {{diffuseOnly?: boolean}} options `diffuseOnly` makes every material Lambertian, as the bake takes it to be.
 */
export async function loadBake(location, { diffuseOnly = false } = {}) {
  const folder = await Folder.open(location);
  const { manifest } = folder;
  const [{ gltf, meshes, materials }, pages, light] = await Promise.all([
    loadScene(folder, { keepsLights: true, keepsUnlit: true }),
    Promise.all(/** @type {object[]} */ (manifest.lightmaps).map((page) => loadPage(folder, page))),
    new BakedLight(folder, webGlDevice(), { lightGroups: false, chunks: [] }).load(false),
  ]);
  const shading = light.shading(undefined, false);
  const lightFromVolume = shading ? (/** @type {THREE.Material} */ material) => dress(material, shading, light) : null;

  /** @type {Map<THREE.Material, THREE.Material>} */
  const shown = new Map();
  for (const source of materials) {
    const page = pages[source.userData.lightkiln_page];
    const material =
      diffuseOnly && (page || isLit(source)) ? toLambert(/** @type {THREE.MeshStandardMaterial} */ (source)) : source;
    if (page) Object.assign(material, { lightMap: page.texture, lightMapIntensity: Math.PI * page.scale });
    else if (isLit(material)) lightFromVolume?.(material);
    shown.set(source, material);
  }
  for (const mesh of meshes) mesh.material = shown.get(mesh.material) ?? mesh.material;

  return {
    manifest,
    scene: gltf.scene,
    cameras: gltf.cameras,
    /** The sky if it is one colour. */
    skyColor: manifest.sky.image ? null : new THREE.Color().fromArray(manifest.sky.color),
    /** A tone mapping exposure to start from. */
    exposure: 0.6 / (pages[0]?.typical ?? 1),
    /** Lights one more Lambert or standard material from the volume; null if there is none. */
    lightFromVolume,
  };
}

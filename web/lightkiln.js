// Loads a lightkiln bake folder into three.js, for its WebGLRenderer.
import * as THREE from "three";
import { EXRLoader } from "three/addons/loaders/EXRLoader.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

const VOLUME_SHADER = new URL("../shaders/engine/lightkiln_volume.glsl", import.meta.url);
const VOLUME_DECLARATIONS = `
  uniform highp usampler3D lk_indirection, lk_placement;
  uniform highp sampler3D lk_ambient, lk_detail, lk_visibility;
  uniform vec3 lk_origin, lk_extent;
  uniform float lk_cell, lk_scale;
`;
const SUN_DECLARATIONS = `
  #define LK_SUN
  uniform highp usampler2D lk_sun_map;
  uniform vec3 lk_sun_direction, lk_sun_lux;
  uniform mat4 lk_sun_matrix;
  #define lk_sun_to_map mat4x3(lk_sun_matrix)
`;
const ADD_VOLUME_LIGHT = `
  irradiance += PI * lk_diffuse(lk_probe(cameraPosition - (vec4(vViewPosition, 0.0) * viewMatrix).xyz), (vec4(normal, 0.0) * viewMatrix).xyz);
`;

/** @typedef {{direction: number[], lux: number[], to_map: number[], map: string}} SunEntry */
/** @typedef {{files: Record<string, string>}} FilesEntry */
/** @typedef {FilesEntry & {origin: number[], extent: number[], cell: number, scale: number, sun?: SunEntry, sunless?: FilesEntry}} VolumeEntry */
/** @typedef {THREE.MeshStandardMaterial | THREE.MeshLambertMaterial} LitMaterial */
/** @typedef {Uint32ArrayConstructor | Uint16ArrayConstructor | Int8ArrayConstructor} ArrayType */

/** @type {Record<string, [ArrayType, THREE.PixelFormat, THREE.TextureDataType, THREE.PixelFormatGPU]>} */
const VOLUME_FORMATS = {
  indirection: [Uint32Array, THREE.RedIntegerFormat, THREE.UnsignedIntType, "R32UI"],
  placement: [Uint32Array, THREE.RGIntegerFormat, THREE.UnsignedIntType, "RG32UI"],
  visibility: [Uint16Array, THREE.RedFormat, THREE.HalfFloatType, "R16F"],
  ambient: [Uint32Array, THREE.RGBFormat, THREE.UnsignedInt5999Type, "RGB9_E5"],
  detail: [Int8Array, THREE.RGBAFormat, THREE.ByteType, "RGBA8_SNORM"],
};

/** @param {URL} url */
async function fetchOrThrow(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.status} ${response.statusText}`);
  return response;
}

/**
 * As half floats, which every device can filter, with a scale that keeps daylight within their range.
 * @param {URL} url
 */
async function loadPage(url) {
  const { width, height, data } = /** @type {{width: number, height: number, data: Float32Array}} */ (
    new EXRLoader().setDataType(THREE.FloatType).parse(await (await fetchOrThrow(url)).arrayBuffer())
  );
  const greens = data.filter((value, i) => i % 68 === 1 && value > 0).sort();
  const scale = data.reduce((most, value, i) => (i % 4 === 3 ? most : Math.max(most, value)), 1e-20) / 32768;
  const halves = new Uint16Array(data.length);
  for (let i = 0; i < data.length; ++i) {
    // The loader puts the bottom row first, and glTF's UVs start at the top.
    const flipped = (height - 1 - Math.floor(i / (4 * width))) * 4 * width + (i % (4 * width));
    halves[flipped] = THREE.DataUtils.toHalfFloat(i % 4 === 3 ? 1 : data[i] / scale);
  }
  const texture = new THREE.DataTexture(halves, width, height, THREE.RGBAFormat, THREE.HalfFloatType);
  Object.assign(texture, {
    channel: 1,
    minFilter: THREE.LinearFilter,
    magFilter: THREE.LinearFilter,
    needsUpdate: true,
  });
  return { texture, scale, typical: greens[greens.length >> 1] ?? 1 };
}

/**
 * @param {URL} url A KTX2 file with one uncompressed level.
 * @param {string} name
 */
async function loadVolumeTexture(url, name) {
  const bytes = await (await fetchOrThrow(url)).arrayBuffer();
  const header = new Uint32Array(bytes, 0, 26);
  const [Values, format, type, internalFormat] = VOLUME_FORMATS[name === "sun_map" ? "indirection" : name];
  const values = new Values(bytes, header[20], header[22] / Values.BYTES_PER_ELEMENT);
  const filter = name === "ambient" || name === "detail" ? THREE.LinearFilter : THREE.NearestFilter;
  const texture =
    header[7] === 0
      ? new THREE.DataTexture(values, header[5], header[6])
      : new THREE.Data3DTexture(values, header[5], header[6], header[7]);
  return Object.assign(texture, {
    format,
    type,
    internalFormat,
    minFilter: filter,
    magFilter: filter,
    needsUpdate: true,
  });
}

/**
 * @param {URL} folder
 * @param {VolumeEntry} entry
 * @returns {Promise<(material: LitMaterial) => void>} Makes a material take its light from the volume's resident bricks.
 */
async function loadVolume(folder, entry) {
  const source = await (await fetchOrThrow(VOLUME_SHADER)).text();
  /** @type {Record<string, THREE.IUniform>} */
  const uniforms = {
    lk_origin: { value: entry.origin },
    lk_extent: { value: entry.extent },
    lk_cell: { value: entry.cell },
    lk_scale: { value: entry.scale },
  };
  const files = { ...entry.files, ...entry.sunless?.files };
  for (const name of Object.keys(VOLUME_FORMATS)) {
    uniforms[`lk_${name}`] = { value: await loadVolumeTexture(new URL(files[name], folder), name) };
  }
  if (entry.sun) {
    const { direction, lux, to_map: columns, map } = entry.sun;
    uniforms.lk_sun_direction = { value: direction };
    uniforms.lk_sun_lux = { value: lux };
    uniforms.lk_sun_matrix = { value: [0, 3, 6, 9].flatMap((first) => [...columns.slice(first, first + 3), 0]) };
    uniforms.lk_sun_map = { value: await loadVolumeTexture(new URL(map, folder), "sun_map") };
  }
  const declarations = VOLUME_DECLARATIONS + (entry.sun ? SUN_DECLARATIONS : "");
  return (material) => {
    material.onBeforeCompile = (shader) => {
      Object.assign(shader.uniforms, uniforms);
      shader.fragmentShader = shader.fragmentShader
        .replace("void main() {", () => `${declarations}${source}\nvoid main() {`)
        .replace("#include <lights_fragment_maps>", `$&${ADD_VOLUME_LIGHT}`);
    };
    material.needsUpdate = true;
  };
}

/** @param {THREE.MeshStandardMaterial} source */
function toLambert(source) {
  const { name, color, map, vertexColors, flatShading, side, transparent, opacity, alphaTest, depthWrite } = source;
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
  });
  if (source.emissive) {
    const { emissive, emissiveIntensity, emissiveMap } = source;
    material.setValues({ emissive, emissiveIntensity, emissiveMap, flatShading });
  }
  return material;
}

/**
 * Loads a bake's scene, with lightmaps on its static meshes and the volume on all others. Static lights are taken out,
 * since their light is baked, and so are the coarser levels of detail.
 * @param {string | URL} location The bake's folder.
 * @param {{diffuseOnly?: boolean}} options `diffuseOnly` makes every material Lambertian, as the bake takes it to be.
 */
export async function loadBake(location, { diffuseOnly = false } = {}) {
  const folder = new URL(String(location).replace(/\/?$/, "/"), document.baseURI);
  const manifest = await (await fetchOrThrow(new URL("manifest.json", folder))).json();
  if (manifest.format_version !== 1 || !manifest.scene)
    throw new Error(`${folder}: not a whole lightkiln bake of format 1`);
  const [gltf, pages, lightFromVolume] = await Promise.all([
    new GLTFLoader().loadAsync(new URL(manifest.scene, folder).href),
    Promise.all(
      /** @type {{files: {exr: string}}[]} */ (manifest.lightmaps).map((page) =>
        loadPage(new URL(page.files.exr, folder)),
      ),
    ),
    manifest.volume ? loadVolume(folder, manifest.volume) : null,
  ]);

  // Every lightmapped node has a mesh of its own.
  /** @type {Map<string, {lightmap: number, lod?: number}>} */
  const surfaces = new Map();
  for (const surface of manifest.surfaces)
    surfaces.set(`${gltf.parser.json.nodes[surface.node].mesh}/${surface.primitive}`, surface);
  /** @type {Map<string, LitMaterial>} */
  const materials = new Map();
  const dynamicLights = new Set(
    /** @type {{name: string, mobility: string}[]} */ (manifest.lights)
      .filter((light) => light.mobility !== "static")
      .map((light) => light.name),
  );
  gltf.scene.traverse((object) => {
    if (object instanceof THREE.Light) object.intensity *= dynamicLights.has(object.userData.name) ? 1 : 0;
    if (!(object instanceof THREE.Mesh)) return;
    const origin = /** @type {{meshes?: number, primitives?: number} | undefined} */ (
      gltf.parser.associations.get(object)
    );
    const surface = surfaces.get(`${origin?.meshes}/${origin?.primitives}`);
    object.visible = !surface?.lod;
    const key = `${object.material.uuid}/${surface?.lightmap}`;
    const material = materials.get(key) ?? (diffuseOnly ? toLambert(object.material) : object.material.clone());
    if (surface) {
      material.setValues({
        lightMap: pages[surface.lightmap].texture,
        lightMapIntensity: Math.PI * pages[surface.lightmap].scale,
      });
    } else if (!material.isMeshBasicMaterial) {
      lightFromVolume?.(material);
    }
    materials.set(key, material);
    object.material = material;
  });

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

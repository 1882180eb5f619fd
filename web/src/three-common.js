// What the loaders for both of three.js's renderers share.
import * as THREE from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { BakedLight } from "./core/bake.js";
import { Folder } from "./core/folder.js";
import { prepareScene } from "./core/scene.js";
import { isFiltered, STORAGES, valuesOf } from "./core/texels.js";

/** @typedef {BakedLight<THREE.Texture>} Light */
/** @typedef {NonNullable<ReturnType<Light["shading"]>>} Shading */

/** @type {Record<import("./core/texels.js").Storage, [THREE.AnyPixelFormat, THREE.TextureDataType?]>} */
const FORMATS = {
  rgba8: [THREE.RGBAFormat],
  rgba8_signed: [THREE.RGBAFormat, THREE.ByteType],
  r16f: [THREE.RedFormat, THREE.HalfFloatType],
  rgba16f: [THREE.RGBAFormat, THREE.HalfFloatType],
  r32ui: [THREE.RedIntegerFormat, THREE.UnsignedIntType],
  rg32ui: [THREE.RGIntegerFormat, THREE.UnsignedIntType],
  rgb9e5: [THREE.RGBFormat, THREE.UnsignedInt5999Type],
  bc3: [THREE.RGBA_S3TC_DXT5_Format],
  bc6h: [THREE.RGB_BPTC_UNSIGNED_Format],
  etc2: [THREE.RGB_ETC2_Format],
  etc2_alpha: [THREE.RGBA_ETC2_EAC_Format],
  astc_4x4: [THREE.RGBA_ASTC_4x4_Format],
  astc_6x6: [THREE.RGBA_ASTC_6x6_Format],
  astc_hdr_4x4: [THREE.RGBA_ASTC_4x4_Format],
  astc_hdr_6x6: [THREE.RGBA_ASTC_6x6_Format],
};

/**
 * @param {import("./core/texels.js").Texels} texels
 * @returns {THREE.Texture}
 */
export function toTexture(texels) {
  const [width, height, depth] = texels.size;
  const [format, type = THREE.UnsignedByteType] = FORMATS[texels.storage];
  const data = valuesOf(texels);
  const Plain = { "2d": THREE.DataTexture, array: THREE.DataArrayTexture, "3d": THREE.Data3DTexture }[texels.kind];
  const texture =
    STORAGES[texels.storage].block > 1
      ? new THREE.CompressedArrayTexture(
          [{ data, width, height }],
          width,
          height,
          depth,
          /** @type {THREE.CompressedPixelFormat} */ (format),
        )
      : new Plain(data, width, height, /** @type {any} */ (depth));
  const filter = isFiltered(texels) ? THREE.LinearFilter : THREE.NearestFilter;
  return Object.assign(texture, {
    format,
    type,
    internalFormat: texels.storage === "rgba8_signed" ? "RGBA8_SNORM" : null,
    colorSpace: texels.srgb ? THREE.SRGBColorSpace : THREE.NoColorSpace,
    minFilter: filter,
    magFilter: filter,
    needsUpdate: true,
  });
}

/**
 * @param {Folder} folder
 * @param {Parameters<typeof prepareScene>[2] & {loader?: GLTFLoader}} options
 */
export async function loadScene(folder, options) {
  const glb = await folder.read(folder.manifest.scene, (bytes) => prepareScene(bytes, folder.manifest, options));
  const gltf = await (options.loader ?? new GLTFLoader()).parseAsync(glb.buffer, folder.url.href);
  /** @type {THREE.Mesh<THREE.BufferGeometry, THREE.Material>[]} */
  const meshes = [];
  gltf.scene.traverse((object) => {
    if (object.userData.lightkiln_hidden) object.visible = false;
    if (object instanceof THREE.Mesh) meshes.push(object);
  });
  return { gltf, meshes, materials: new Set(meshes.map((mesh) => mesh.material)) };
}

/**
 * Keeps the light where the scene's root is.
 * @param {THREE.Object3D} root
 * @param {Light} light
 */
function followRoot(root, light) {
  const inverse = new THREE.Matrix4();
  root.updateMatrixWorld = function (force) {
    THREE.Object3D.prototype.updateMatrixWorld.call(this, force);
    inverse.copy(this.matrixWorld).invert().toArray(light.values);
  };
}

/** @param {THREE.Material} material */
export const isLit = (material) => /^Mesh(Standard|Physical|Lambert|Phong)/.test(material.type);

/**
 * @param {string | URL} location
 * @param {import("./core/bake.js").Device<THREE.Texture>} device
 * @param {import("../types/three.js").ThreeOptions} options
 * @param {(material: THREE.Material, shading: Shading, light: Light) => void} dress Makes a material read the bake.
 * @returns {Promise<import("../types/three.js").ThreeBake>}
 */
export async function loadThreeBake(location, device, options, dress) {
  const folder = await Folder.open(location);
  const [light, { gltf, meshes, materials }] = await Promise.all([
    new BakedLight(folder, device, options).load(),
    loadScene(folder, options),
  ]);
  /** @type {(material: THREE.Material, page?: number) => void} */
  const illuminate = (material, page) => {
    const shading = light.shading(page, "normalMap" in material && Boolean(material.normalMap));
    if (shading) dress(material, shading, light);
  };
  for (const material of materials) if (isLit(material)) illuminate(material, material.userData.lightkiln_page);
  followRoot(gltf.scene, light);

  const disposeScene = () => {
    const textures = [...materials].flatMap(Object.values).filter((value) => value instanceof THREE.Texture);
    for (const owned of [...meshes.map((mesh) => mesh.geometry), ...materials, ...textures]) owned.dispose();
    gltf.scene.removeFromParent();
  };
  return {
    ...light.toBake(disposeScene),
    scene: gltf.scene,
    cameras: gltf.cameras,
    animations: gltf.animations,
    lightFromVolume(material) {
      light.requireVolume();
      if (!isLit(material)) throw new Error(`lightkiln: a ${material.type} takes no light; use a MeshStandardMaterial`);
      illuminate(material);
    },
  };
}

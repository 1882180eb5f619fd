// Textures in plain WebGL 2.
import { isFiltered, valuesOf } from "./texels.js";

/** @typedef {import("./texels.js").Storage} Storage */

/** @type {Partial<Record<Storage, [string, number, number]>>} The extension, the format, and that with sRGB. */
const COMPRESSED = {
  bc3: ["WEBGL_compressed_texture_s3tc_srgb", 0x83f3, 0x8c4f],
  bc6h: ["EXT_texture_compression_bptc", 0x8e8f, 0],
  etc2: ["WEBGL_compressed_texture_etc", 0x9274, 0x9275],
  etc2_alpha: ["WEBGL_compressed_texture_etc", 0x9278, 0x9279],
  astc_4x4: ["WEBGL_compressed_texture_astc", 0x93b0, 0x93d0],
  astc_6x6: ["WEBGL_compressed_texture_astc", 0x93b4, 0x93d4],
  astc_hdr_4x4: ["WEBGL_compressed_texture_astc", 0x93b0, 0],
  astc_hdr_6x6: ["WEBGL_compressed_texture_astc", 0x93b4, 0],
};

/** @type {(gl: WebGL2RenderingContext, storage: Storage) => boolean} */
export function canSample(gl, storage) {
  const name = COMPRESSED[storage]?.[0];
  if (!name) return true;
  if (storage === "bc3" && !gl.getExtension("WEBGL_compressed_texture_s3tc")) return false;
  const extension = gl.getExtension(name);
  return Boolean(extension) && (!storage.includes("hdr") || extension.getSupportedProfiles().includes("hdr"));
}

/** @type {(gl: WebGL2RenderingContext, kind: import("./texels.js").Texels["kind"]) => number[]} And its binding's name. */
const targetOf = (gl, kind) =>
  ({
    "2d": [gl.TEXTURE_2D, gl.TEXTURE_BINDING_2D],
    array: [gl.TEXTURE_2D_ARRAY, gl.TEXTURE_BINDING_2D_ARRAY],
    "3d": [gl.TEXTURE_3D, gl.TEXTURE_BINDING_3D],
  })[kind];

/**
 * It leaves the context's state as it was, which an engine may have cached.
 * @param {WebGL2RenderingContext} gl
 * @param {import("./texels.js").Texels} texels
 */
export function upload(gl, texels) {
  /** @type {Partial<Record<Storage, number[]>>} The internal format, the format and the type. */
  const plain = {
    rgba8: [texels.srgb ? gl.SRGB8_ALPHA8 : gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE],
    rgba8_signed: [gl.RGBA8_SNORM, gl.RGBA, gl.BYTE],
    r16f: [gl.R16F, gl.RED, gl.HALF_FLOAT],
    rgba16f: [gl.RGBA16F, gl.RGBA, gl.HALF_FLOAT],
    r32ui: [gl.R32UI, gl.RED_INTEGER, gl.UNSIGNED_INT],
    rg32ui: [gl.RG32UI, gl.RG_INTEGER, gl.UNSIGNED_INT],
    rgb9e5: [gl.RGB9_E5, gl.RGB, gl.UNSIGNED_INT_5_9_9_9_REV],
  };
  const [target, binding] = targetOf(gl, texels.kind);
  const unpacking = [
    [gl.UNPACK_ALIGNMENT, 1],
    [gl.UNPACK_FLIP_Y_WEBGL, 0],
    [gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, 0],
  ];
  const [bound, ...before] = [binding, ...unpacking.map(([name]) => name)].map((name) => gl.getParameter(name));
  const texture = gl.createTexture();
  gl.bindTexture(target, texture);
  for (const [name, value] of unpacking) gl.pixelStorei(name, value);

  const [width, height, depth] = texels.size;
  const [internal, format, type] = plain[texels.storage] ?? [];
  const compressed = COMPRESSED[texels.storage];
  if (compressed && canSample(gl, texels.storage)) {
    gl.compressedTexImage3D(target, 0, compressed[texels.srgb ? 2 : 1], width, height, depth, 0, valuesOf(texels));
  } else if (texels.kind === "2d") {
    gl.texImage2D(target, 0, internal, width, height, 0, format, type, valuesOf(texels));
  } else {
    gl.texImage3D(target, 0, internal, width, height, depth, 0, format, type, valuesOf(texels));
  }
  for (const name of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
    gl.texParameteri(target, name, isFiltered(texels) ? gl.LINEAR : gl.NEAREST);
  for (const name of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T, gl.TEXTURE_WRAP_R])
    gl.texParameteri(target, name, gl.CLAMP_TO_EDGE);

  unpacking.forEach(([name], i) => gl.pixelStorei(name, before[i]));
  // Chromium still reports an array as bound once it is deleted.
  gl.bindTexture(target, gl.isTexture(bound) ? bound : null);
  return texture;
}

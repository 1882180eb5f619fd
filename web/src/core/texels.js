// Texels as a GPU takes them, in no engine's terms.

/** For each way to store texels: the side of a block, its bytes, and the array that WebGL wants them in. */
export const STORAGES = {
  rgba8: { block: 1, bytes: 4, Values: Uint8Array },
  rgba8_signed: { block: 1, bytes: 4, Values: Int8Array },
  r16f: { block: 1, bytes: 2, Values: Uint16Array },
  rgba16f: { block: 1, bytes: 8, Values: Uint16Array },
  r32ui: { block: 1, bytes: 4, Values: Uint32Array },
  rg32ui: { block: 1, bytes: 8, Values: Uint32Array },
  rgb9e5: { block: 1, bytes: 4, Values: Uint32Array },
  bc3: { block: 4, bytes: 16, Values: Uint8Array },
  bc6h: { block: 4, bytes: 16, Values: Uint8Array },
  etc2: { block: 4, bytes: 8, Values: Uint8Array },
  etc2_alpha: { block: 4, bytes: 16, Values: Uint8Array },
  astc_4x4: { block: 4, bytes: 16, Values: Uint8Array },
  astc_6x6: { block: 6, bytes: 16, Values: Uint8Array },
  astc_hdr_4x4: { block: 4, bytes: 16, Values: Uint8Array },
  astc_hdr_6x6: { block: 6, bytes: 16, Values: Uint8Array },
};

/** @typedef {keyof typeof STORAGES} Storage */

/**
 * One level of a texture, which is clamped at its edges, and filtered if isFiltered() says so.
 * @typedef {object} Texels
 * @property {"2d" | "array" | "3d"} kind
 * @property {Storage} storage
 * @property {boolean} [srgb]
 * @property {number[]} size Width, height, and depth or layers.
 * @property {ArrayBuffer} buffer
 */

/** @param {Pick<Texels, "storage">} texels */
export const isFiltered = (texels) => !texels.storage.endsWith("ui");

/** @param {Texels} texels */
export const valuesOf = (texels) => new STORAGES[texels.storage].Values(texels.buffer);

/** @param {Uint8Array[]} parts */
export function concatenate(parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/**
 * Packs linear RGB as RGB9E5, which every device filters.
 * @param {Float32Array} rgb
 */
export function toRgb9e5(rgb) {
  const brightest = rgb.reduce((most, value) => Math.max(most, value), 0);
  const fits = brightest === 0 || (brightest > 1 && brightest < 65000);
  const scale = fits ? 1 : 2 ** (Math.ceil(Math.log2(brightest)) - 15);
  const words = new Uint32Array(rgb.length / 3);
  for (let i = 0; i < words.length; ++i) {
    const most = Math.max(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2], 0) / scale;
    const exponent = Math.max(Math.floor(Math.log2(most / 511.5)) + 25, 0);
    const gain = 2 ** (24 - exponent) / scale;
    words[i] = exponent << 27;
    for (let c = 0; c < 3; ++c) words[i] |= Math.round(Math.max(rgb[3 * i + c], 0) * gain) << (9 * c);
  }
  return { bytes: new Uint8Array(words.buffer), scale };
}

/** @param {number} value */
export function toHalf(value) {
  const size = Math.min(Math.abs(value), 65504);
  const exponent = Math.max(Math.floor(Math.log2(size)), -14);
  return (value < 0 ? 0x8000 : 0) | (((exponent + 14) << 10) + Math.round(size * 2 ** (10 - exponent)));
}

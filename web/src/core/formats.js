// Chooses among the lightmaps' formats.
import { STORAGES } from "./texels.js";

/** @typedef {import("./texels.js").Storage} Storage */
/** @typedef {{name: string, storage: Storage, srgb: boolean, encoding: "linear" | "rgbm" | "dldr" | "rgbd"}} Format */

/**
 * EXR and Radiance files are packed as they load. WebGL has no PVRTC with sRGB, and ETC1 is a subset of ETC2.
 * @type {Record<string, Storage>}
 */
const STORED_AS = {
  exr: "rgb9e5",
  hdr: "rgb9e5",
  rgb9e5: "rgb9e5",
  half: "rgba16f",
  bc6h: "bc6h",
  "astc-hdr-4x4": "astc_hdr_4x4",
  "astc-hdr-6x6": "astc_hdr_6x6",
  rgbd: "rgba8",
  rgbm: "rgba8",
  "rgbm-bc3": "bc3",
  "rgbm-astc-4x4": "astc_4x4",
  "rgbm-astc-6x6": "astc_6x6",
  "rgbm-etc2": "etc2_alpha",
  dldr: "rgba8",
  "dldr-bc3": "bc3",
  "dldr-astc-4x4": "astc_4x4",
  "dldr-astc-6x6": "astc_6x6",
  "dldr-etc1": "etc2",
  "dldr-etc2": "etc2",
};

/**
 * The one with the fewest bits a texel on the device, and of those the smallest file. The EXR is the last resort.
 * @param {import("./folder.js").Json} manifest
 * @param {import("./bake.js").Device<any>["canSample"]} canSample
 * @param {string} [wanted]
 * @returns {Format}
 */
export function chooseFormat(manifest, canSample, wanted) {
  const { encodings, lightmaps } = manifest;
  const bits = (/** @type {string} */ name) => STORAGES[STORED_AS[name]].bytes / STORAGES[STORED_AS[name]].block ** 2;
  const sides = /** @type {{width: number, height: number}[]} */ (lightmaps).flatMap((page) => [
    page.width,
    page.height,
  ]);
  const usable = Object.keys(encodings)
    .filter(
      (name) =>
        STORED_AS[name] &&
        canSample(
          STORED_AS[name],
          sides.every((side) => side % STORAGES[STORED_AS[name]].block === 0),
        ),
    )
    .sort((a, b) => bits(a) - bits(b) || encodings[a].bytes - encodings[b].bytes)
    .concat("exr");
  const name = wanted ?? usable[0];
  if (!usable.includes(name))
    throw new Error(
      `lightkiln: the bake has no format "${name}" that this device can sample; use ${usable.join(", ")}`,
    );
  const encoding = /** @type {Format["encoding"]} */ (/^(rgbm|dldr|rgbd)/.exec(name)?.[0] ?? "linear");
  return { name, storage: STORED_AS[name], srgb: encodings[name]?.srgb ?? false, encoding };
}

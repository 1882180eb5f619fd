// Loads the textures of one page of the atlas.
import { decodeContainer, decodeExr, decodePng, decodeRadiance } from "./decoders.js";
import { concatenate, toHalf, toRgb9e5 } from "./texels.js";

/** @typedef {import("./folder.js").Folder} Folder */
/** @typedef {import("./folder.js").Json} Json */
/** @typedef {import("./texels.js").Texels} Texels */

/**
 * @param {Folder} folder
 * @param {Json} entry A page, or one of its groups.
 * @param {import("./formats.js").Format} format
 */
function loadLight(folder, entry, format) {
  const scale = entry.scale[format.name] ?? 1;
  return folder.read(entry.files[format.name], async (file) => {
    if (format.storage === "rgba8") return { bytes: await decodePng(file), scale };
    if (format.name !== "exr" && format.name !== "hdr")
      return { bytes: (await decodeContainer(file, format.storage)).levels[0], scale };
    const packed = toRgb9e5(format.name === "exr" ? await decodeExr(file) : decodeRadiance(file).rgb);
    return { bytes: packed.bytes, scale: packed.scale * scale };
  });
}

/**
 * The L1 harmonics of a page in the form of its dominant direction, so that one shader reads both, for any mix of groups.
 * @param {Folder} folder
 * @param {Json} files
 */
async function directionFromHarmonics(folder, files) {
  const [light, mean, ...axes] = await Promise.all(
    ["exr", "sh_l0", "sh_x", "sh_y", "sh_z"].map((kind) => folder.read(files[kind], decodeExr)),
  );
  const halves = new Uint16Array((light.length / 3) * 4);
  for (let i = 0; i < light.length / 3; ++i) {
    const share = (/** @type {Float32Array} */ rgb) =>
      (rgb[3 * i] + rgb[3 * i + 1] + rgb[3 * i + 2]) / (mean[3 * i] + mean[3 * i + 1] + mean[3 * i + 2]) || 0;
    for (let axis = 0; axis < 3; ++axis) halves[4 * i + axis] = toHalf(0.5 + share(axes[axis]) / 2);
    halves[4 * i + 3] = toHalf(share(light) / 2 || 0.5);
  }
  return halves.buffer;
}

/**
 * @param {Folder} folder
 * @param {Json} page
 * @param {import("./formats.js").Format} format
 * @param {string[]} groups Empty for the whole light.
 * @param {boolean} withDirection
 */
export async function loadPage(folder, page, format, groups, withDirection) {
  const { width, height, files } = page;
  /** @type {(storage: Texels["storage"], buffer: ArrayBuffer) => Texels} */
  const flat = (storage, buffer) => ({ kind: "2d", storage, size: [width, height, 1], buffer });
  const png = async (/** @type {string} */ name) => flat("rgba8", (await folder.read(name, decodePng)).buffer);
  const entries = groups.length ? groups.map((name) => page.groups[name]) : [page];
  const layers = await Promise.all(entries.map((entry) => loadLight(folder, entry, format)));
  const { buffer } = concatenate(layers.map((layer) => layer.bytes));
  /** @type {Record<string, Texels>} */
  const textures = {
    lk_page: {
      kind: "array",
      storage: format.storage,
      srgb: format.srgb,
      size: [width, height, layers.length],
      buffer,
    },
  };
  if (files.shadowmask) textures.lk_shadowmask = await png(files.shadowmask);
  if (withDirection && files.direction) textures.lk_direction = await png(files.direction);
  else if (withDirection && files.sh_l0)
    textures.lk_direction = flat("rgba16f", await directionFromHarmonics(folder, files));
  return { textures, scales: layers.map((layer) => /** @type {number} */ (layer.scale)) };
}

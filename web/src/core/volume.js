// Loads the parts of a volume, and lays any set of them out in one set of atlases. See docs/volume-format.md.
import { decodeKtx2 } from "./decoders.js";

/** @typedef {import("./folder.js").Folder} Folder */
/** @typedef {import("./folder.js").Json} Json */
/** @typedef {import("./texels.js").Texels} Texels */
/** @typedef {{size: number[], values: Uint32Array | Uint16Array}} Atlas */

/**
 * The resident bricks, or those of a chunk.
 * @typedef {object} Part
 * @property {number[][]} bricks The low corner and the size of each.
 * @property {Atlas} placement
 * @property {Atlas} visibility
 * @property {{ambient: Atlas, detail: Atlas}[]} lights For each group.
 */

const BRICK = [5, 5, 5];
const DEPTH_MAP = [9, 9, 1];
const DEFERRED = 2;
/** Of a 3D texture, on nearly all devices. */
const LONGEST_SIDE = 2048;

/**
 * @param {Folder} folder
 * @param {string} name
 * @param {Uint32ArrayConstructor | Uint16ArrayConstructor} Values
 * @returns {Promise<Atlas>}
 */
export async function loadAtlas(folder, name, Values = Uint32Array) {
  const { size, levels } = await folder.read(name, decodeKtx2);
  return { size, values: new Values(levels[0].buffer) };
}

/**
 * @param {Folder} folder
 * @param {Json} entry The volume, or one of its chunks.
 * @param {string[]} groups Empty for the whole light.
 * @returns {Promise<Part>}
 */
export async function loadPart(folder, entry, groups) {
  const layers = groups.length
    ? groups.map((name) => entry.sunless?.groups[name] ?? entry.groups[name])
    : [entry.sunless?.files ?? entry.files];
  const [list, placement, visibility, lights] = await Promise.all([
    loadAtlas(folder, entry.files.bricks, Uint16Array),
    loadAtlas(folder, entry.files.placement),
    loadAtlas(folder, entry.files.visibility, Uint16Array),
    Promise.all(
      layers.map(async (files) => ({
        ambient: await loadAtlas(folder, files.ambient),
        detail: await loadAtlas(folder, files.detail),
      })),
    ),
  ]);
  const bricks = [];
  for (let at = 0; list.values[at + 3]; at += 4) bricks.push([...list.values.subarray(at, at + 4)]);
  return { bricks, placement, visibility, lights };
}

/** @type {(index: number, tile: number[], size: number[]) => number[]} The first texel of a tile. */
export function tileCorner(index, tile, size) {
  const [across, down] = [size[0] / tile[0], size[1] / tile[1]];
  return [
    (index % across) * tile[0],
    (Math.floor(index / across) % down) * tile[1],
    Math.floor(index / across / down) * tile[2],
  ];
}

/** @type {(count: number, tile: number[], widest: number) => number[]} The size of an atlas for so many tiles. */
function atlasSize(count, tile, widest) {
  const side = Math.max(Math.ceil(Math.cbrt(count)), 1);
  const across = Math.min(side, Math.floor(widest / tile[0]));
  const down = Math.max(Math.ceil(count / side / across), 1);
  return [across * tile[0], down * tile[1], Math.max(Math.ceil(count / across / down), 1) * tile[2]];
}

/** @type {(size: number[], width: number, Values?: Uint32ArrayConstructor | Uint16ArrayConstructor) => Atlas} */
const emptyAtlas = (size, width, Values = Uint32Array) => ({
  size,
  values: new Values(size[0] * size[1] * size[2] * width),
});

/** @type {(atlas: Atlas, x: number, y: number, z: number) => number} */
export const texelIndex = ({ size }, x, y, z) => (z * size[1] + y) * size[0] + x;

/** @type {(tile: number[], width: number, from: Atlas, source: number[], to: Atlas, target: number[]) => void} */
function copyTile(tile, width, from, source, to, target) {
  for (let z = 0; z < tile[2]; ++z) {
    for (let y = 0; y < tile[1]; ++y) {
      const read = width * texelIndex(from, source[0], source[1] + y, source[2] + z);
      const write = width * texelIndex(to, target[0], target[1] + y, target[2] + z);
      for (let i = 0; i < width * tile[0]; ++i) to.values[write + i] = from.values[read + i];
    }
  }
}

/** @param {Part} part */
const countMaps = (part) => part.visibility.values.length / 81;

/**
 * @param {Part[]} parts
 * @param {number[]} size Of the atlas of bricks.
 */
function layOutPlacements(parts, size) {
  const placement = emptyAtlas(size, 2);
  const maps = parts.reduce((sum, part) => sum + countMaps(part), 0);
  const visibility = emptyAtlas(atlasSize(maps, DEPTH_MAP, LONGEST_SIDE), 1, Uint16Array);
  let [slot, firstMap] = [0, 0];
  for (const part of parts) {
    const own = { size: part.placement.size, values: part.placement.values.slice() };
    for (let at = 0; at < own.values.length; at += 2) {
      if (own.values[at] >>> 24 !== DEFERRED && own.values[at + 1]) own.values[at + 1] += firstMap;
    }
    for (let i = 0; i < part.bricks.length; ++i)
      copyTile(BRICK, 2, own, tileCorner(i, BRICK, own.size), placement, tileCorner(slot++, BRICK, size));
    for (let i = 0; i < countMaps(part); ++i) {
      const source = tileCorner(i, DEPTH_MAP, part.visibility.size);
      copyTile(DEPTH_MAP, 1, part.visibility, source, visibility, tileCorner(firstMap++, DEPTH_MAP, visibility.size));
    }
  }
  return { placement, visibility };
}

/** @type {(parts: Part[], size: number[], layers: number) => {ambient: Atlas, detail: Atlas}} Groups lie side by side. */
function layOutLights(parts, size, layers) {
  const width = size[0] * parts[0].lights.length;
  const ambient = emptyAtlas([width, size[1], size[2]], 1);
  const detail = emptyAtlas([width, size[1], size[2] * layers], 1);
  let slot = 0;
  for (const part of parts) {
    for (let i = 0; i < part.bricks.length; ++i) {
      const [x, y, z] = tileCorner(i, BRICK, part.placement.size);
      const [toX, toY, toZ] = tileCorner(slot++, BRICK, size);
      part.lights.forEach((light, group) => {
        copyTile(BRICK, 1, light.ambient, [x, y, z], ambient, [toX + group * size[0], toY, toZ]);
        for (let layer = 0; layer < layers; ++layer)
          copyTile(BRICK, 1, light.detail, [x, y, z + layer * light.ambient.size[2]], detail, [
            toX + group * size[0],
            toY,
            toZ + layer * size[2],
          ]);
      });
    }
  }
  return { ambient, detail };
}

/**
 * @param {Json} volume Its entry in the manifest.
 * @param {Atlas} indirection Of the resident bricks.
 * @param {Part[]} parts The resident one first.
 * @returns {Record<string, Texels>}
 */
export function layOutVolume(volume, indirection, parts) {
  const bricks = parts.flatMap((part) => part.bricks);
  const size = atlasSize(bricks.length, BRICK, LONGEST_SIDE / parts[0].lights.length);
  const { placement, visibility } = layOutPlacements(parts, size);
  const { ambient, detail } = layOutLights(parts, size, volume.detail_layers);
  const entries = { size: indirection.size, values: indirection.values.slice() };
  for (let slot = parts[0].bricks.length; slot < bricks.length; ++slot) {
    const [x, y, z] = bricks[slot];
    entries.values[texelIndex(entries, x, y, z)] = 4 * slot;
  }
  /** @type {(storage: Texels["storage"], atlas: Atlas) => Texels} */
  const texels = (storage, atlas) => ({
    kind: "3d",
    storage,
    size: atlas.size,
    buffer: /** @type {ArrayBuffer} */ (atlas.values.buffer),
  });
  return {
    lk_indirection: texels("r32ui", entries),
    lk_placement: texels("rg32ui", placement),
    lk_visibility: texels("r16f", visibility),
    lk_ambient: texels("rgb9e5", ambient),
    lk_detail: texels("rgba8_signed", detail),
  };
}

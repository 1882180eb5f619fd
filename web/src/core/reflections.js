// Loads all reflection probes into one texture, since WebGL has no arrays of cube maps.
//
// A probe is a layer, with its faces side by side. Each face has its first level on top, and the others in a row below.
import { decodeContainer } from "./decoders.js";
import { STORAGES } from "./texels.js";

/**
 * @param {import("./folder.js").Folder} folder
 * @param {"bc6h" | "rgb9e5"} storage
 * @returns {Promise<import("./texels.js").Texels>}
 */
export async function loadReflections(folder, storage) {
  /** @type {import("./folder.js").Json[]} */
  const probes = folder.manifest.reflection_probes;
  const { block, bytes } = STORAGES[storage];
  const side = probes[0].size / block;
  const blocks = new Uint8Array(9 * side * side * bytes * probes.length);
  const files = await Promise.all(
    probes.map((probe) => folder.read(probe.files[storage], (file) => decodeContainer(file, storage))),
  );
  files.forEach(({ levels }, layer) => {
    levels.forEach((faces, level) => {
      const own = side >> level;
      const [left, top] = level === 0 ? [0, 0] : [side - 2 * own, side];
      for (let row = 0; row < 6 * own; ++row) {
        const at = (1.5 * side * layer + top + (row % own)) * 6 * side + Math.floor(row / own) * side + left;
        blocks.set(faces.subarray(row * own * bytes, (row + 1) * own * bytes), at * bytes);
      }
    });
  });
  return {
    kind: "array",
    storage,
    size: [6 * probes[0].size, 1.5 * probes[0].size, probes.length],
    buffer: blocks.buffer,
  };
}

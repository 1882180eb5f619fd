// Reads the image files of a bake, as lightkiln writes them.
import { toText, viewOf } from "./folder.js";
import { concatenate, STORAGES } from "./texels.js";

/** @param {Uint8Array<ArrayBuffer>} bytes */
async function inflate(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/**
 * Its levels, largest first, with all the faces of a cube map in each.
 * @param {Uint8Array<ArrayBuffer>} file
 */
export async function decodeKtx2(file) {
  if (toText(file.subarray(1, 7)) !== "KTX 20") throw new Error("it is not a KTX2 file");
  const word = (/** @type {number} */ at) => viewOf(file).getUint32(at, true);
  const unpack = word(44) === 2 ? (await import("fzstd")).decompress : (/** @type {Uint8Array} */ bytes) => bytes;
  const levels = Array.from({ length: word(40) }, (_, level) =>
    unpack(file.subarray(word(80 + 24 * level), word(80 + 24 * level) + word(88 + 24 * level))).slice(),
  );
  return { size: [word(20), word(24), Math.max(word(28), 1)], levels };
}

/**
 * The same of a KTX2 or a DDS file.
 * @param {Uint8Array<ArrayBuffer>} file
 * @param {import("./texels.js").Storage} storage
 */
export async function decodeContainer(file, storage) {
  if (toText(file.subarray(0, 4)) !== "DDS ") return decodeKtx2(file);
  const [height, width, levels, flags] = [12, 16, 28, 136].map((at) => viewOf(file).getUint32(at, true));
  const { block, bytes } = STORAGES[storage];
  const blocks = (/** @type {number} */ side) => Math.ceil(Math.max(side, 1) / block);
  /** @type {Uint8Array[][]} */
  const parts = Array.from({ length: levels }, () => []);
  for (let face = 0, at = 148; face < (flags & 4 ? 6 : 1); ++face) {
    parts.forEach((own, level) =>
      own.push(file.subarray(at, (at += bytes * blocks(width >> level) * blocks(height >> level)))),
    );
  }
  return { size: [width, height, 1], levels: parts.map(concatenate) };
}

/**
 * RGBA codes. A browser's own decoder may multiply them by alpha.
 * @param {Uint8Array<ArrayBuffer>} file
 */
export async function decodePng(file) {
  const view = viewOf(file);
  if (toText(file.subarray(1, 4)) !== "PNG" || file[24] !== 8 || file[25] !== 6 || file[28] !== 0)
    throw new Error("it is not the 8-bit RGBA PNG that was written");
  const chunks = [];
  for (let at = 8; at < file.length; at += 12 + view.getUint32(at)) {
    if (toText(file.subarray(at + 4, at + 8)) === "IDAT")
      chunks.push(file.subarray(at + 8, at + 8 + view.getUint32(at)));
  }
  const rows = await inflate(concatenate(chunks));
  const stride = 4 * view.getUint32(16);
  const codes = new Uint8Array(stride * view.getUint32(20));
  for (let i = 0, from = 0; i < codes.length; ) {
    const filter = rows[from++];
    for (let x = 0; x < stride; ++x, ++i) {
      const left = x < 4 ? 0 : codes[i - 4];
      const above = i < stride ? 0 : codes[i - stride];
      const corner = x < 4 || i < stride ? 0 : codes[i - stride - 4];
      codes[i] = rows[from++] + predict(filter, left, above, corner);
    }
  }
  return codes;
}

/** @type {(filter: number, left: number, above: number, corner: number) => number} */
function predict(filter, left, above, corner) {
  if (filter < 4) return filter === 3 ? (left + above) >> 1 : filter === 2 ? above : filter * left;
  const offLeft = Math.abs(above - corner);
  const offAbove = Math.abs(left - corner);
  const offCorner = Math.abs(left + above - 2 * corner);
  return offLeft <= offAbove && offLeft <= offCorner ? left : offAbove <= offCorner ? above : corner;
}

/**
 * Linear RGB, top row first, of a file with ZIP blocks of the float channels B, G and R.
 * @param {Uint8Array<ArrayBuffer>} file
 */
export async function decodeExr(file) {
  const view = viewOf(file);
  if (view.getUint32(0, true) !== 20000630) throw new Error("it is not an OpenEXR file");
  /** @type {Record<string, number>} */
  const values = {};
  let at = 8;
  while (file[at]) {
    const name = toText(file.subarray(at, (at = file.indexOf(0, at))));
    values[name] = (at = file.indexOf(0, at + 1) + 1) + 4;
    at += 4 + view.getUint32(at, true);
  }
  if (file[values.compression] !== 3) throw new Error("it is not compressed as it was written");
  const [width, height] = [8, 12].map((offset) => view.getInt32(values.dataWindow + offset, true) + 1);
  const rgb = new Float32Array(3 * width * height);
  const readBlock = async (/** @type {number} */ start) => {
    const top = view.getInt32(start, true);
    const count = 3 * width * Math.min(16, height - top);
    const stored = file.subarray(start + 8, start + 8 + view.getUint32(start + 4, true));
    const floats = new Float32Array(
      (stored.length < 4 * count ? unshuffle(await inflate(stored)) : stored.slice()).buffer,
    );
    for (let i = 0; i < count; ++i) {
      const line = Math.floor(i / width);
      rgb[3 * ((top + Math.floor(line / 3)) * width + (i % width)) + 2 - (line % 3)] = floats[i];
    }
  };
  await Promise.all(
    Array.from({ length: Math.ceil(height / 16) }, (_, i) => readBlock(view.getUint32(at + 1 + 8 * i, true))),
  );
  return rgb;
}

/**
 * A ZIP block holds the even bytes and then the odd ones, each as its difference from the one before.
 * @param {Uint8Array} differences
 */
function unshuffle(differences) {
  const bytes = new Uint8Array(differences.length);
  const half = bytes.length / 2;
  for (let i = 0, value = 128; i < bytes.length; ++i)
    bytes[i < half ? 2 * i : 2 * (i - half) + 1] = value = (value + differences[i] - 128) & 255;
  return bytes;
}

/**
 * Linear RGB, top row first.
 * @param {Uint8Array} file
 */
export function decodeRadiance(file) {
  const header = /^#\?[^]*?\n-Y (\d+) \+X (\d+)\n/.exec(toText(file.subarray(0, 256)));
  if (!header) throw new Error("it is not a Radiance image");
  const [height, width] = [Number(header[1]), Number(header[2])];
  const rgb = new Float32Array(3 * width * height);
  const row = new Uint8Array(4 * width);
  for (let y = 0, at = header[0].length; y < height; ++y) {
    if (width < 8) {
      row.set(file.subarray(at, (at += row.length)));
    } else {
      at += 4;
      for (let i = 0; i < row.length; ) {
        const isRun = file[at] > 128;
        const count = file[at++] - (isRun ? 128 : 0);
        if (!count) throw new Error("it ends too soon");
        for (let k = 0; k < count; ++k, ++i) row[4 * (i % width) + Math.floor(i / width)] = file[isRun ? at : at + k];
        at += isRun ? 1 : count;
      }
    }
    for (let i = 0; i < 3 * width; ++i) {
      const x = Math.floor(i / 3);
      rgb[3 * width * y + i] = row[4 * x + (i % 3)] * 2 ** (row[4 * x + 3] - 136);
    }
  }
  return { width, height, rgb };
}

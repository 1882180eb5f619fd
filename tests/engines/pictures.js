// Pictures as linear RGB, clipped at 1, and the difference between two.
import { execFileSync } from "node:child_process";
import fs from "node:fs";

export const [WIDTH, HEIGHT] = [480, 270];

/** Through OpenImageIO, with any more of its operations. */
export function readPicture(file, ...operations) {
  const linear = file.endsWith(".png") ? ["--colorconvert", "sRGB", "linear"] : [];
  const plain = ["--clamp:min=0:max=1", "-d", "float", "--compression", "none", "-o", `${file}.exr`];
  execFileSync("oiiotool", [file, "--ch", "R,G,B", ...linear, ...operations, ...plain]);
  // Each row has 8 bytes of its own, and then its blue, its green and its red.
  const rowBytes = 8 + 12 * WIDTH;
  const rows = fs.readFileSync(`${file}.exr`).subarray(-rowBytes * HEIGHT);
  fs.rmSync(`${file}.exr`);
  return Float32Array.from({ length: 3 * WIDTH * HEIGHT }, (_, i) => {
    const pixel = Math.floor(i / 3);
    return rows.readFloatLE(rowBytes * Math.floor(pixel / WIDTH) + 8 + 4 * (WIDTH * (2 - (i % 3)) + (pixel % WIDTH)));
  });
}

export const evenPicture = (color) => Float32Array.from({ length: 3 * WIDTH * HEIGHT }, (_, i) => color[i % 3]);

const sum = (picture, pixel) => picture[3 * pixel] + picture[3 * pixel + 1] + picture[3 * pixel + 2];
const ALL = Array.from({ length: WIDTH * HEIGHT }, (_, pixel) => pixel);

/** The pixels in which two pictures differ, less a rim of one. */
export function changedPixels(a, b) {
  const differs = (pixel) => sum(a, pixel) !== sum(b, pixel);
  return ALL.filter((pixel) => [0, 1, -1, WIDTH, -WIDTH].every((step) => differs(pixel + step)));
}

/** The relative error of `lightkiln compare`. */
export function difference(picture, reference, pixels = ALL) {
  const mean = (value) => pixels.reduce((total, pixel) => total + value(pixel), 0) / pixels.length;
  const floor = mean((pixel) => sum(reference, pixel)) / 20;
  const gap = (i) => Math.abs(picture[i] - reference[i]);
  return mean((pixel) => (gap(3 * pixel) + gap(3 * pixel + 1) + gap(3 * pixel + 2)) / (sum(reference, pixel) + floor));
}

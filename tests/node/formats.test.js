// Which format the loaders take.
import assert from "node:assert/strict";
import test from "node:test";
import { chooseFormat } from "../../web/src/core/formats.js";

const files = { half: 900, rgb9e5: 400, rgbm: 250, bc6h: 100, "rgbm-astc-6x6": 50, "dldr-pvrtc": 40 };
const encodings = Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, { bytes }]));
const manifest = { encodings, lightmaps: [{ width: 64, height: 60 }] };

test("a loader takes the smallest format that the bake has and the device can sample", () => {
  const without = (pattern) => chooseFormat(manifest, (storage) => !pattern.test(storage)).name;
  assert.deepEqual([/none/, /astc/, /astc|bc/, /astc|bc|rgba8/, /./].map(without), [
    "rgbm-astc-6x6",
    "bc6h",
    "rgbm",
    "rgb9e5",
    "exr",
  ]);
  assert.equal(chooseFormat(manifest, (_, isWholeBlocks) => isWholeBlocks).name, "bc6h");
});

test("a format that is asked for and cannot be had is refused, with those that can", () => {
  assert.throws(
    () => chooseFormat(manifest, (storage) => storage === "rgba16f", "bc6h"),
    /no format "bc6h".*use half, exr/,
  );
});

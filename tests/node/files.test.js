// Our files, read by programs that we did not write.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";
import { NodeIO } from "@gltf-transform/core";
import Ajv from "ajv";
import validator from "gltf-validator";
import * as ktx from "ktx-parse";
import { bake, lightkiln, read, root, scratch } from "./tool.js";

const quick = ["--samples=8", "--texels-per-meter=8"];

/** An image as OpenImageIO decodes it, with four floats a pixel. */
function pixels(name) {
  const dump = execFileSync(
    "oiiotool",
    ["--iconfig", "oiio:UnassociatedAlpha", "1", "--dumpdata", "--iconfig", "oiio:UnassociatedAlpha", "1", name],
    { cwd: scratch, encoding: "utf8", maxBuffer: 1e9 },
  );
  return [...dump.matchAll(/Pixel \(.*?\): (?:.*\()?([^)\n]*)/g)].map((match) =>
    match[1].trim().split(/\s+/).map(Number),
  );
}

test("ktx-parse reads every KTX2 file with the right descriptor and levels", () => {
  // VkFormat, colour model, bytes and side of a block, transfer function, samples.
  const expected = {
    half: [ktx.VK_FORMAT_R16G16B16A16_SFLOAT, ktx.KHR_DF_MODEL_RGBSDA, 8, 1, 1, 4],
    rgb9e5: [ktx.VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, ktx.KHR_DF_MODEL_RGBSDA, 4, 1, 1, 6],
    bc6h: [ktx.VK_FORMAT_BC6H_UFLOAT_BLOCK, 133, 16, 4, 1, 1],
    "astc-hdr-6x6": [ktx.VK_FORMAT_ASTC_6x6_SFLOAT_BLOCK_EXT, ktx.KHR_DF_MODEL_ASTC, 16, 6, 1, 1],
    "rgbm-bc3": [ktx.VK_FORMAT_BC3_SRGB_BLOCK, 130, 16, 4, 2, 2],
    "rgbm-astc-4x4": [ktx.VK_FORMAT_ASTC_4x4_SRGB_BLOCK, ktx.KHR_DF_MODEL_ASTC, 16, 4, 2, 1],
    "rgbm-etc2": [ktx.VK_FORMAT_ETC2_R8G8B8A8_SRGB_BLOCK, ktx.KHR_DF_MODEL_ETC2, 16, 4, 2, 2],
    "dldr-etc1": [ktx.VK_FORMAT_ETC2_R8G8B8_SRGB_BLOCK, ktx.KHR_DF_MODEL_ETC2, 8, 4, 2, 1],
  };
  for (const zstd of ["--no-zstd", "--zstd"]) {
    const manifest = bake(
      "cornell-box.glb",
      "box",
      ...quick,
      "--volume-cell=0.5",
      "--mips",
      zstd,
      `--format=${Object.keys(expected)}`,
    );
    const { width, height, files } = manifest.lightmaps[0];
    for (const [name, row] of Object.entries(expected)) {
      const file = ktx.read(read("box", files[name]));
      const [format] = file.dataFormatDescriptor;
      const [bytes, side] = [format.bytesPlane[0], format.texelBlockDimension[0] + 1];
      assert.deepEqual(
        [file.vkFormat, format.colorModel, bytes, side, format.transferFunction, format.samples.length],
        row,
        name,
      );
      assert.deepEqual(
        [file.pixelWidth, file.pixelHeight, file.levels.length],
        [width, height, 32 - Math.clz32(Math.max(width, height))],
      );
      file.levels.forEach(({ levelData }, level) => {
        const data = zstd === "--zstd" ? execFileSync("zstd", ["-d"], { input: levelData }) : levelData;
        const blocks = (size) => Math.ceil(Math.max(size >> level, 1) / side);
        assert.equal(data.length, bytes * blocks(width) * blocks(height), `${name}, level ${level}`);
      });
    }
    const ambient = ktx.read(read("box", manifest.volume.files.ambient));
    assert.equal(ambient.levels[0].levelData.length, 4 * ambient.pixelWidth * ambient.pixelHeight * ambient.pixelDepth);
    assert.deepEqual(
      ambient.dataFormatDescriptor[0].samples.slice(0, 2).map((s) => [s.bitOffset, s.sampleLower, s.sampleUpper]),
      [
        [0, 0, 8448],
        [27, 15, 31],
      ],
    );
  }
});

test("OpenImageIO reads the DDS, PNG and Radiance files as the EXR's light", () => {
  const [page] = bake(
    "cornell-box.glb",
    "dds",
    "--texels-per-meter=24",
    "--no-volume",
    "--format=bc6h,rgbm,hdr",
    "--container=dds",
    "--ao=1",
  ).lightmaps;
  const light = pixels(`dds/${page.files.exr}`);
  const used = pixels(`dds/${page.files.charts}`).map(([chart]) => chart < 0.5);
  const linear = (code) => (code <= 0.04045 ? code / 12.92 : ((code + 0.055) / 1.055) ** 2.4);
  const rgbm = (texel) => texel.map((code) => linear(code) * texel[3] ** 2.2 * 34.493242);
  for (const [name, decode, allowed] of [
    ["bc6h", (texel) => texel, 0.015],
    ["hdr", (texel) => texel, 0.005],
    ["rgbm", rgbm, 0.005],
  ]) {
    const errors = pixels(`dds/${page.files[name]}`)
      .map((texel, i) => Math.abs(decode(texel)[0] * page.scale[name] - light[i][0]) / light[i][0])
      .filter((_, i) => used[i] && light[i][0] > 0);
    assert.ok(errors.length > 5000);
    const mean = errors.reduce((sum, error) => sum + error) / errors.length;
    assert.ok(mean < allowed, `${name}: ${mean}`);
  }
  assert.equal(pixels(`dds/${page.files.ao}`).length, light.length);
});

test("the Khronos validator passes every GLB", async () => {
  bake("house.glb", "house", ...quick, "--no-volume", "--combine", "--shafts=billboards,extrusion");
  bake(
    "gallery.glb",
    "gallery",
    ...quick,
    "--no-volume",
    "--combine",
    `--config=${root}/scenes/gallery.json`,
    "--up-axis=z",
  );
  for (const name of [
    "house/scene",
    "house/combined",
    "house/shafts_billboards",
    "house/shafts_extrusion",
    "gallery/scene",
    "gallery/combined",
  ]) {
    const { issues } = await validator.validateBytes(new Uint8Array(read(`${name}.glb`)));
    assert.deepEqual(
      issues.messages.filter((message) => message.severity === 0),
      [],
      name,
    );
  }
  const cards = JSON.parse(
    read("house/shafts_billboards.glb").toString(
      "latin1",
      20,
      20 + read("house/shafts_billboards.glb").readUInt32LE(12),
    ),
  );
  assert.ok(cards.materials.length >= 3 && cards.materials.every((material) => material.extras.uv_scroll[0] > 0));
});

test("the combined GLB, read with no extension and drawn with no light, looks like the bake", async () => {
  bake(
    "house.glb",
    "full",
    "--samples=16",
    "--texels-per-meter=12",
    "--sky=2,2,3",
    "--no-volume",
    "--combine",
    "--combine-scale=6",
  );
  const { lightkiln_exposure: exposure } = (await new NodeIO().readBinary(read("full/combined.glb")))
    .getRoot()
    .getAsset().extras;
  const size = ["--width=240", "--height=135"];
  lightkiln("render", "full", "-o", "lit.png", `--exposure=${exposure}`, ...size);
  lightkiln(
    "bake",
    "full/combined.glb",
    "-o",
    "unlit",
    "--samples=1",
    "--bounces=0",
    "--light-scale=0",
    "--no-lightmaps",
    "--volume-cell=9",
  );
  lightkiln("render", "unlit", "-o", "unlit.exr", ...size);
  execFileSync("oiiotool", ["unlit.exr", "--colorconvert", "linear", "sRGB", "-d", "uint8", "-o", "unlit.png"], {
    cwd: scratch,
  });
  // Below and left of the windows, whose sky the GLB lacks.
  for (const name of ["lit", "unlit"])
    execFileSync("oiiotool", [`${name}.png`, "--cut", "190x135+0+0", "-o", `${name}.png`], { cwd: scratch });
  assert.match(lightkiln("compare", "unlit.png", "lit.png", "--max-error=0.03"), /relative error/);
});

test("the schema takes the example config and a manifest's settings, and no unknown key", () => {
  const valid = new Ajv().compile(JSON.parse(lightkiln("schema")));
  assert.ok(valid(JSON.parse(fs.readFileSync(`${root}/scenes/gallery.json`))), JSON.stringify(valid.errors));
  assert.ok(valid(JSON.parse(read("gallery/manifest.json")).settings), JSON.stringify(valid.errors));
  assert.ok(!valid({ sampels: 1 }) && !valid({ lights: { a: { radius: -1 } } }));
});

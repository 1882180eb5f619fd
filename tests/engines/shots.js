// What the engines draw, and what each picture should be.
//
// A shot has the name of its `bake`, a camera, an `exposure`, the loader's `options`, and what is done once it has
// loaded: `move` a node, tint `groups`, or set `chunks`. `only` limits it to some engines.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { lightkiln, root, scratch } from "../node/tool.js";
import { changedPixels, evenPicture, HEIGHT, readPicture, WIDTH } from "./pictures.js";

const sample = (name) => path.join(root, "scenes", name);
const FORMATS = ["bc6h", "rgbm", "rgbd", "half", "hdr", "rgbm-bc3", "dldr-etc2", "rgbm-astc-4x4"];
const HOUSE = [
  sample("house.glb"),
  "--sky=2,2.5,3.5",
  "--texels-per-meter=16",
  "--atlas-size=256",
  "--volume-cell=0.5",
  "--volume-bounds=-4.5,0,-2.5,4.5,3,2.5",
];
const GALLERY = [
  sample("gallery.glb"),
  `--config=${sample("gallery.json")}`,
  "--no-combine",
  "--texels-per-meter=16",
  "--atlas-size=256",
  "--volume-cell=0.5",
];
const SMALL = ["--texels-per-meter=4", "--volume-cell=1"];
const RELIEF = ["relief.glb", "--sun=-1,-1,0,2", "--sky=0,0,0", "--no-volume", "--texels-per-meter=4"];

const BAKES = {
  house: [...HOUSE, "--volume-chunk=4", `--format=${FORMATS}`, "--zstd"],
  gallery: [...GALLERY, "--format=bc6h,rgb9e5", "--container=dds"],
  "house-godot": [...HOUSE, "--engine=godot"],
  "gallery-godot": [...GALLERY, "--engine=godot", "--sky-rotation=30"],
  "house-sun": [...HOUSE, "--engine=godot", "--no-reflections", "--config=sun.json"],
  mirror: ["mirror.glb", ...SMALL, "--engine=godot"],
  furnace: ["furnace.glb", ...SMALL, "--engine=godot", "--reflection-size=32"],
  dominant: [...RELIEF, "--directional=dominant"],
  harmonics: [...RELIEF, "--directional=sh"],
  lamp: [
    "lamp.glb",
    "--no-lightmaps",
    "--sky=0,0,0",
    "--volume-cell=0.25",
    "--volume-bounds=-3,0,-2,3,4,2",
    "--volume-export=three",
  ],
};

const diffuse = { options: { diffuseOnly: true } };
const house = { bake: "house", eye: [-3.8, 1.5, 1.2], target: [-1, 1, 0], fov: 55, exposure: 1, ...diffuse };
const gallery = { bake: "gallery", eye: [0, 1.6, 2.9], target: [0, 1.2, 0], fov: 52, exposure: 0.7, ...diffuse };
const balloon = { move: { node: "balloon", to: [-2.2, 1.3, 0] } };
const cart = { move: { node: "cart", to: [-1.2, 0, 0.3] } };
const relief = { eye: [0, 1, 0.1], target: [0, 0, 0], fov: 20, exposure: 1, only: /^(?!godot)/ };
// Grey ground and a tile that moves, under a sun of 0.25 pi lux and a sky of 0.2.
const level = {
  eye: [0, 3, 0.1],
  target: [0, 0, 0],
  fov: 30,
  exposure: 1,
  ...diffuse,
  color: Array(3).fill(0.5 * (0.25 + 0.2)),
  only: /godot/,
};
const web = { only: /^(?!godot)/ };

// docs/godot.md has the faults of its other two renderers, which keep them out of some shots.
export const SHOTS = {
  House: { ...house, ...balloon, options: { diffuseOnly: true, format: "exr" }, ...web },
  Gallery: { ...gallery, ...cart, ...web },
  "House, for Godot": { ...house, ...balloon, bake: "house-godot", only: /godot/, row: "House" },
  "Gallery, for Godot": { ...gallery, ...cart, bake: "gallery-godot", only: /godot-(forward|mobile)/, row: "Gallery" },
  "A stationary sun": { ...house, bake: "house-sun", ...web },
  // Its shadows are kept short, so that the shadowmask gives them. That does not serve a moving object.
  "A stationary sun, for Godot": {
    ...house,
    bake: "house-sun",
    hide: "balloon",
    only: /godot-(forward|mobile)/,
    row: "A stationary sun",
  },
  "A mirror floor": {
    bake: "mirror",
    eye: [-1, 1.2, 1],
    target: [0, 0, 0.2],
    fov: 40,
    exposure: 1,
    isMirrored: true,
    only: /^(?!godot-mobile)/,
  },
  "White paint and metal in a furnace": {
    bake: "furnace",
    only: /^(?!godot-(mobile|compatibility))/,
    eye: [0, 1.5, 1.9],
    target: [0, 1.5, 0],
    fov: 45,
    exposure: 1,
  },
  "One light group, tinted": {
    ...gallery,
    groups: { default: 0, sky: 0, neon: 0, downlights: [2, 1, 0.5] },
    ...cart,
    ...web,
  },
  "Chunks streamed out": { ...house, ...balloon, options: { diffuseOnly: true, format: "exr" }, chunks: [], ...web },
  "Dominant direction": { bake: "dominant", ...relief },
  "L1 harmonics": { bake: "harmonics", ...relief },
  ...Object.fromEntries(
    FORMATS.map((format) => [
      format,
      { ...house, options: { diffuseOnly: true, format }, only: /^(?!godot)/, row: "The worst format" },
    ]),
  ),
  "The sky's image": {
    ...gallery,
    bake: "gallery-godot",
    eye: [0, 1.6, 9],
    target: [4, 3, 15],
    exposure: 1,
    only: /godot-(forward|mobile)/,
  },
  "Its own LightProbeGrid": {
    bake: "lamp",
    eye: [-1, 2.125, 0.125],
    target: [-2, 2.125, 0.125],
    fov: 1,
    exposure: 1,
    grid: true,
    only: /^three$/,
  },
  "A bake without --engine godot": { ...house, hide: "balloon", isBilinear: true, only: /godot/ },
  "Its own scene, baked headless": { ...level, scene: "res://level.tscn" },
  "Its own scene, baked from the menu": { ...level, scene: "res://edited.tscn" },
};

const inScratch = (...names) => path.join(scratch, ...names);
export const manifestOf = (bake) => JSON.parse(fs.readFileSync(inScratch(bake, "manifest.json")));

export function bakeAll(names) {
  execFileSync("python3", ["-B", path.join(root, "tests/engines/scenes.py"), scratch], {
    env: { ...process.env, PYTHONPATH: sample("") },
  });
  fs.writeFileSync(inScratch("sun.json"), JSON.stringify({ lights: { sun: { mobility: "stationary" } } }));
  for (const name of names) {
    lightkiln("bake", ...BAKES[name], "-o", name, "--quality=draft", "--backend=cpu", "--no-cache");
    if (/house|gallery/.test(name) && manifestOf(name).lightmaps.length < 2) throw new Error(`${name} has one page`);
  }
}

function moveNode(file, { node, to }) {
  const glb = fs.readFileSync(file);
  const end = 20 + glb.readUInt32LE(12);
  const gltf = JSON.parse(glb.subarray(20, end));
  gltf.nodes.find((own) => own.name === node).translation = to;
  const json = Buffer.from(JSON.stringify(gltf));
  const parts = [glb.subarray(0, 20), json, Buffer.alloc(-json.length & 3, " "), glb.subarray(end)];
  const moved = Buffer.concat(parts);
  moved.writeUInt32LE(moved.length, 8);
  moved.writeUInt32LE(json.length + parts[2].length, 12);
  fs.writeFileSync(file, moved);
}

/** Makes one group the whole light. */
function keepGroup(manifest, group) {
  for (const page of manifest.lightmaps)
    Object.assign(page, page.groups[group], { files: { ...page.files, ...page.groups[group].files } });
  for (const part of [manifest.volume, ...manifest.volume.chunks]) {
    Object.assign(part.files, part.groups[group]);
    delete part.sunless;
  }
  delete manifest.volume.sun;
}

/** What `render` draws of a copy of the bake, which is changed as the shot changes it. */
function render(shot, options, edit = () => {}) {
  fs.rmSync(inScratch("copy"), { recursive: true, force: true });
  fs.cpSync(inScratch(shot.bake), inScratch("copy"), { recursive: true });
  const manifest = manifestOf("copy");
  if (shot.chunks) manifest.volume.chunks = [];
  edit(manifest);
  fs.writeFileSync(inScratch("copy/manifest.json"), JSON.stringify(manifest));
  if (shot.move || shot.hide) moveNode(inScratch("copy/scene.glb"), shot.move ?? { node: shot.hide, to: [0, -50, 0] });
  const [eye, target] = [shot.eye, shot.target].map(([x, y, z]) => [x, shot.isMirrored ? -y : y, z]);
  const camera = [`--eye=${eye}`, `--target=${target}`, `--fov=${shot.fov}`, `--width=${WIDTH}`, `--height=${HEIGHT}`];
  lightkiln(
    "render",
    "copy",
    "-o",
    "ours.exr",
    "--backend=cpu",
    "--antialias=1",
    `--format=${shot.options?.format ?? "exr"}`,
    ...camera,
    ...options,
  );
  return (gain = 1) =>
    readPicture(inScratch("ours.exr"), "--mulc", String(shot.exposure * gain), ...(shot.isMirrored ? ["--flip"] : []));
}

/** The light is linear in a group's tint, so the pictures of two groups give it: one that is tinted, and one that is dark. */
function renderTinted(shot, options) {
  const [group, tint] = Object.entries(shot.groups).find(([, own]) => own);
  const headroom = 16;
  const lit = render(shot, options, (manifest) => keepGroup(manifest, group))(1 / headroom);
  const dark = render(shot, [...options, "--format=rgb9e5"], (manifest) => {
    for (const page of manifest.lightmaps) page.scale.rgb9e5 = 0;
    manifest.volume.sun.lux = [0, 0, 0];
    manifest.volume.scale = 1e-20;
  })(1 / headroom);
  return lit.map((value, i) => Math.min(headroom * (dark[i] + (value - dark[i]) * tint[i % 3]), 1));
}

/** A sun of 2 lux at 45 degrees, which the normal map turns the floor to. */
const FLAT = (2 * Math.SQRT1_2) / Math.PI;
const CLOSED_FORMS = {
  dominant: () => Array(3).fill(FLAT / (0.5 + 0.5 * Math.SQRT1_2)),
  harmonics() {
    const { files } = manifestOf("harmonics").lightmaps[0];
    const middle = (kind) =>
      Number(/Stats Max: (\S+)/.exec(execFileSync("oiiotool", ["--stats", inScratch("harmonics", files[kind])]))[1]);
    return Array(3).fill(middle("sh_l0") + Math.SQRT1_2 * (middle("sh_x") + middle("sh_y")));
  },
  // three.js looks half a cell along the normal, which is the centre of a cell.
  lamp: () =>
    execFileSync(process.env.LIGHTKILN, ["sample", inScratch("lamp")], {
      input: "-1.875 2.125 0.125 1 0 0",
      encoding: "utf8",
    })
      .trim()
      .split(/\s+/)
      .map(Number),
};

/** The picture, and the pixels of the object that was moved. Godot lights a whole object as its centre is lit. */
export function referenceOf(shot) {
  if (shot.color) return { picture: evenPicture(shot.color) };
  if (shot.bake in CLOSED_FORMS) return { picture: evenPicture(CLOSED_FORMS[shot.bake]()) };
  const options = shot.bake.endsWith("godot") ? ["--movable=object"] : [];
  if (shot.groups) return { picture: renderTinted(shot, options) };
  const picture = render(shot, options)();
  const without = shot.move && render({ ...shot, move: undefined, hide: shot.move.node }, options)();
  return { picture, moved: without && changedPixels(picture, without) };
}

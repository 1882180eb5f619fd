// web/lightkiln.js and its example page in headless Chromium, against `lightkiln render`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { openPage, serve } from "./browser.js";
import { bake, lightkiln, root, scratch } from "./tool.js";

const [width, height, exposure] = [480, 270, 1.2];

async function openSite(context) {
  const server = await serve((name) => path.join(name.startsWith("/out") ? scratch : root, name));
  const { page, complaints, close } = await openPage(width, height);
  context.after(() => close().then(server.close));
  return { page, complaints, url: server.url };
}

function error(image, reference, crop) {
  for (const name of crop ? [image, reference] : [])
    execFileSync("oiiotool", [name, "--cut", crop, "-o", `cut-${name}`], { cwd: scratch });
  return JSON.parse(lightkiln("compare", ...[image, reference].map((name) => (crop ? `cut-${name}` : name)), "--json"))
    .relative_error;
}

test("three.js shows the lightmaps and the volume as we draw them, and the page orbits and moves its ball", async (context) => {
  bake("house.glb", "out", "--samples=32", "--texels-per-meter=12", "--sky=2,2.5,3.5");
  lightkiln("render", "out", "-o", "ours.png", `--width=${width}`, `--height=${height}`, `--exposure=${exposure}`);

  const { page, complaints, url } = await openSite(context);
  const screenshot = (name) => page.screenshot({ path: path.join(scratch, name), style: "#hint { display: none }" });

  // The page's ball starts behind the camera.
  await page.goto(`${url}/web/index.html?exposure=${exposure}&ball=-4.5,1.5,1.5,0.2`);
  await page
    .waitForSelector("body[data-ball]", { state: "attached" })
    .catch((failure) => assert.fail(`${failure} ${complaints}`));
  await screenshot("theirs.png");
  assert.deepEqual(complaints, []);
  const errors = [error("theirs.png", "ours.png"), error("theirs.png", "ours.png", "20x20+85+95")];
  context.diagnostic(`error ${errors[0]}, and ${errors[1]} on the movable balloon`);
  assert.ok(
    errors.every((own) => own < 0.03),
    String(errors),
  );

  for (let step = 0; step < 2; ++step) await page.keyboard.press("KeyW");
  const ball = (await page.getAttribute("body", "data-ball")).split(",").map(Number);
  assert.ok(Math.abs(Math.hypot(ball[0] + 4.5, ball[2] - 1.5) - 0.2) < 1e-6 && ball[0] > -4.5);
  await page.mouse.move(200, 150);
  await page.mouse.down();
  await page.mouse.move(190, 150);
  await screenshot("turned.png");
  assert.ok(error("turned.png", "theirs.png") > 0.1);
});

test("it finds every stationary light, paints what has no material, and hides what is hidden", async (context) => {
  const corners = Buffer.from(new Float32Array([-1, 0, 1, 1, 0, 1, 0, 0, -1]).buffer);
  const lamp = (x) => ({ translation: [x, 1, 0], extensions: { KHR_lights_punctual: { light: 0 } } });
  const stationary = { extras: { lightkiln: { mobility: "stationary" } } };
  const gltf = {
    asset: { version: "2.0" },
    extensionsUsed: ["KHR_lights_punctual", "KHR_node_visibility"],
    extensions: { KHR_lights_punctual: { lights: [{ type: "point", intensity: 10 }] } },
    buffers: [
      { byteLength: corners.length, uri: `data:application/octet-stream;base64,${corners.toString("base64")}` },
    ],
    bufferViews: [{ buffer: 0, byteLength: corners.length }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 3, type: "VEC3", min: [-1, 0, -1], max: [1, 0, 1] }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    nodes: [
      { name: "floor", mesh: 0 },
      { name: "ghost", mesh: 0, translation: [0, 3, 0], extensions: { KHR_node_visibility: { visible: false } } },
      { ...lamp(1), ...stationary },
      { ...lamp(2), name: "holder", children: [5], ...stationary },
      { ...lamp(3), name: "baked" },
      { mesh: 0, translation: [0, 5, 0], extras: { lightkiln: { mobility: "static" } } },
    ],
    scenes: [{ nodes: [0, 1, 2, 3, 4] }],
  };
  const config = {
    lights: { moon: { type: "directional", direction: [0, -1, 0], intensity: 3, mobility: "stationary" } },
  };
  for (const [name, json] of Object.entries({ "odd.gltf": gltf, "odd.json": config }))
    fs.writeFileSync(path.join(scratch, name), JSON.stringify(json));
  lightkiln(
    "bake",
    "odd.gltf",
    "-o",
    "out-odd",
    "--config=odd.json",
    "--samples=4",
    "--texels-per-meter=4",
    "--no-volume",
  );

  const { page, complaints, url } = await openSite(context);
  await page.goto(`${url}/web/index.html?bake=/out-odd`);
  const found = await page.evaluate(async () => {
    const { scene } = await (await import("/web/lightkiln.js")).loadBake("/out-odd");
    const lights = [];
    scene.traverse((object) => object.isLight && lights.push(`${object.type} ${object.intensity}`));
    const { metalness, lightMap } = scene.getObjectByName("floor").material;
    return { lights, metalness, hasLightMap: Boolean(lightMap), ghost: scene.getObjectByName("ghost").visible };
  });
  const lights = ["PointLight 10", "PointLight 10", "PointLight 0", "DirectionalLight 3"];
  assert.deepEqual(found, { lights, metalness: 0, hasLightMap: true, ghost: false });
  assert.deepEqual(complaints, []);
});

// `lightkiln view` in headless Chromium, against `lightkiln render`.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import test from "node:test";
import { openPage } from "./browser.js";
import { bake, lightkiln, root, scratch } from "./tool.js";

const [width, height, exposure] = [320, 180, 2];

bake(
  "gallery.glb",
  "out",
  `--config=${root}/scenes/gallery.json`,
  "--no-combine",
  "--samples=16",
  "--texels-per-meter=8",
  "--volume-cell=1",
  "--atlas-size=128",
);

async function startView(context, folder = "out") {
  const server = spawn(process.env.LIGHTKILN, ["view", folder], { cwd: scratch });
  context.after(() => server.kill());
  const [line] = await once(server.stdout, "data");
  return { server, url: new URL(/http\S+/.exec(line)[0]) };
}

const error = (image, reference) => JSON.parse(lightkiln("compare", image, reference, "--json")).relative_error;

test("it shows the views of render, and walks, dims a group and moves its ball", async (context) => {
  const { url } = await startView(context);
  const { page, complaints, close } = await openPage(width, height);
  context.after(close);
  await page.goto(`${url}?exposure=${exposure}`);
  const status = page.locator("#status");
  await status.filter({ hasNotText: "Loading" }).waitFor();
  assert.equal(await status.textContent(), "At 0.00, 1.60, 2.90");
  const shoot = async (name) =>
    (await page.screenshot({ path: path.join(scratch, name), style: "aside { display: none }" })) && name;

  // A checker is nearly all edges, which a rasterizer samples in other places.
  for (const [view, allowed] of Object.entries({ texels: 0.08, probes: 0.03, light: 0.03, lit: 0.03 })) {
    await page.selectOption("#view", view);
    lightkiln(
      "render",
      "out",
      "-o",
      "ours.png",
      `--view=${view}`,
      "--antialias=1",
      `--width=${width}`,
      `--height=${height}`,
      `--exposure=${exposure}`,
    );
    const off = error(await shoot(`${view}.png`), "ours.png");
    context.diagnostic(`${view}: ${off}`);
    assert.ok(off < allowed, `${view} is ${off} off`);
  }

  await page.getByRole("slider", { name: "default" }).fill("0");
  assert.ok(error(await shoot("dimmed.png"), "lit.png") > 0.2);
  await page.getByRole("slider", { name: "default" }).fill("1");
  assert.equal(error(await shoot("restored.png"), "lit.png"), 0);

  await page.check("#ball");
  assert.ok(error(await shoot("ball.png"), "lit.png") > 0.003);
  const hold = async (key) => {
    await page.keyboard.down(key);
    await page.evaluate(
      () => new Promise((resolve) => globalThis.requestAnimationFrame(() => globalThis.requestAnimationFrame(resolve))),
    );
    await page.keyboard.up(key);
  };
  await hold("ArrowLeft");
  assert.ok(error(await shoot("rolled.png"), "ball.png") > 0);
  await hold("KeyW");
  assert.match(await status.textContent(), /^At -?0.00, 1.60, 2.[0-8]/);

  await page.uncheck("#ball");
  await shoot("walked.png");
  await page.selectOption("#view", "reference");
  await status.filter({ hasText: "Reference" }).waitFor();
  // Its noise sets it apart from the baked picture, whose light it has.
  const noise = error(await shoot("reference.png"), "walked.png");
  assert.ok(noise > 0.02 && noise < 0.5, String(noise));
  assert.deepEqual(complaints, []);
});

test("it shows each update, and keeps the camera and the sliders", async (context) => {
  const options = ["--samples=24", "--texels-per-meter=8", "--no-volume", "--update", "--sky-group=sky"];
  bake("house.glb", "live", ...options, "--sky=1,1,1");
  const { url } = await startView(context, "live");
  const { page, complaints, close } = await openPage(width, height);
  context.after(close);
  await page.goto(`${url}?exposure=${exposure}`);
  const status = page.locator("#status");
  await status.filter({ hasNotText: "Loading" }).waitFor();
  const start = await status.textContent();
  await page.mouse.move(width - 10, height / 2);
  await page.mouse.wheel(0, -1);
  await status.filter({ hasNotText: start }).waitFor();
  const place = await status.textContent();
  await page.getByRole("slider", { name: "sky" }).fill("0");
  const shoot = async (name) =>
    (await page.screenshot({ path: path.join(scratch, name), style: "aside { display: none }" })) && name;
  const update = async (...more) => {
    const shown = await page.locator("canvas").elementHandle();
    bake("house.glb", "live", ...options, ...more);
    await page.waitForFunction((canvas) => !canvas.isConnected, shown);
  };
  await shoot("before.png");

  await update("--sky=20,1,1");
  const noise = error(await shoot("red-sky.png"), "before.png");
  assert.ok(noise < 0.2, `the sky is not off: ${noise}`);
  await page.getByRole("slider", { name: "sky" }).fill("1");
  assert.ok(error(await shoot("sky-on.png"), "before.png") > 5 * noise);
  await page.getByRole("slider", { name: "sky" }).fill("0");
  await update("--sky=20,1,1", "--light-scale=0.25");
  assert.ok(error(await shoot("dim.png"), "before.png") > 0.3);
  assert.equal(await status.textContent(), place);
  assert.deepEqual(complaints, []);
});

test("it serves the bake's own files to its own page and nothing else, and ends at Ctrl-C", async (context) => {
  const { server, url } = await startView(context);
  const get = async (name, headers) => {
    const [response] = await once(http.get({ host: url.hostname, port: url.port, path: name, headers }), "response");
    return response.resume().statusCode;
  };
  fs.writeFileSync(path.join(scratch, "out/notes.txt"), "private");
  fs.renameSync(path.join(scratch, "out/lightmap_0.png"), path.join(scratch, "outside.png"));
  fs.symlinkSync("../outside.png", path.join(scratch, "out/lightmap_0.png"));
  assert.equal(url.hostname, "127.0.0.1");
  assert.equal(await get("/bake/scene.glb"), 200);
  for (const name of ["notes.txt", "lightmap_0.png", "../outside.png", "%2e%2e%2foutside.png"])
    assert.equal(await get(`/bake/${name}`), 404, name);
  assert.equal(await get("/bake/scene.glb", { host: "elsewhere.test" }), 403);
  assert.equal(await get("/scene", { "sec-fetch-site": "cross-site" }), 403);
  assert.equal(await get("/reference.png?width=0"), 422);

  assert.throws(() => lightkiln("view", "out", `--port=${url.port}`), { status: 2, stderr: /give another --port/ });
  assert.throws(() => lightkiln("view", "nowhere"), { status: 3, stderr: /nowhere.manifest.json/ });
  server.kill("SIGINT");
  assert.deepEqual(await once(server, "exit"), [0, null]);
});

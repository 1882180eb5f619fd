// The example page in headless Chromium, against `lightkiln render`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import test from "node:test";
import { chromium } from "playwright-core";
import { bake, lightkiln, root, scratch } from "./tool.js";

const [width, height, exposure] = [480, 270, 1.2];

/** Serves the bake under /out, and the checkout elsewhere. */
async function serve() {
  const server = http.createServer((request, response) => {
    const name = new URL(request.url, "http://localhost").pathname;
    fs.readFile(path.join(name.startsWith("/out/") ? scratch : root, name), (error, bytes) => {
      response
        .writeHead(error ? 404 : 200, { "content-type": name.endsWith(".js") ? "text/javascript" : "text/html" })
        .end(bytes);
    });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return server;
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

  const server = await serve();
  context.after(() => server.close());
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
  });
  context.after(() => browser.close());
  const page = await browser.newPage({ viewport: { width, height } });
  page.setDefaultTimeout(180_000);
  const complaints = [];
  page.on("pageerror", (failure) => complaints.push(failure.message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  const screenshot = (name) => page.screenshot({ path: path.join(scratch, name), style: "#hint { display: none }" });

  // The page's ball starts behind the camera.
  await page.goto(
    `http://127.0.0.1:${server.address().port}/web/index.html?exposure=${exposure}&ball=-4.5,1.5,1.5,0.2`,
  );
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

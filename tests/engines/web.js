// Draws shots in a web engine, from the packed npm package and through a bundler.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import esbuild from "esbuild";
import { openPage, serve } from "../node/browser.js";
import { root, scratch } from "../node/tool.js";
import { HEIGHT, WIDTH } from "./pictures.js";

/** Each one's page, and its query. */
export const WEB_ENGINES = {
  three: ["three-webgl"],
  "three-webgpu": ["three-webgpu"],
  "three-webgpu-on-webgl": ["three-webgpu", "?webgl"],
  babylon: ["babylon"],
  playcanvas: ["playcanvas"],
};

const project = path.join(scratch, "project");

function makeProject() {
  const installed = path.join(project, "node_modules/lightkiln");
  fs.mkdirSync(installed, { recursive: true });
  const packed = execFileSync("npm", ["pack", "--silent", path.join(root, "web")], {
    cwd: project,
    encoding: "utf8",
  }).trim();
  execFileSync("tar", ["-xf", packed, "-C", installed, "--strip-components=1"], { cwd: project });
  fs.cpSync(path.join(root, "tests/engines/pages"), project, { recursive: true });
}

/** Returns what the engine said. */
export async function drawInBrowser(engine, shots) {
  if (!fs.existsSync(project)) makeProject();
  const [name, query = ""] = WEB_ENGINES[engine];
  await esbuild.build({
    entryPoints: [path.join(project, `${name}.js`)],
    outfile: path.join(scratch, "bundle.js"),
    nodePaths: [path.join(root, "node_modules")],
    external: ["node:worker_threads"],
    bundle: true,
    format: "esm",
  });
  const canvas = `<canvas width="${WIDTH}" height="${HEIGHT}" style="position: fixed; inset: 0"></canvas>`;
  fs.writeFileSync(path.join(scratch, "index.html"), `<!doctype html><link rel="icon" href="data:,">${canvas}`);

  const server = await serve((file) => path.join(scratch, file));
  const { page, complaints, close } = await openPage(WIDTH, HEIGHT);
  await page.goto(`${server.url}/index.html${query}`);
  for (const shot of shots) {
    try {
      const url = await page.evaluate(async (own) => (await import("./bundle.js")).draw(own), { ...shot, only: null });
      fs.writeFileSync(shot.file, Buffer.from(url.split(",")[1], "base64"));
    } catch (error) {
      complaints.push(`${shot.name}: ${error.message}`);
    }
  }
  await close();
  server.close();
  return complaints;
}

// Draws shots in Godot, in a new project that has the add-on and the bakes' folders.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { root, scratch } from "../node/tool.js";
import { HEIGHT, WIDTH } from "./pictures.js";

export const GODOT_ENGINES = { godot: "forward_plus", "godot-mobile": "mobile", "godot-compatibility": "gl_compatibility" };

export const project = path.join(scratch, "godot");

/** Returns its errors and warnings, and all that it printed. */
export function godot(...words) {
  const own = process.env.GODOT;
  const windowed = words.includes("--headless") ? [] : ["xvfb-run", "-a"];
  const launcher = own ? [] : [path.join(root, "scripts/in-debian"), "sid", ...windowed];
  const [program, ...rest] = [...launcher, "timeout", "600", own ?? "godot", "--path", project, "--audio-driver", "Dummy", ...words];
  const { stdout, stderr, status } = spawnSync(program, rest, { encoding: "utf8" });
  // The software driver's window has no V-Sync.
  const said = stderr.split(/\n(?! )/).filter((line) => line.trim() && !line.includes("V-Sync"));
  return { said: status === 0 ? said : [...said, `it ended with status ${status}`], printed: stdout };
}

export function makeProject() {
  if (fs.existsSync(project)) return;
  fs.cpSync(path.join(root, "tests/engines/godot"), project, { recursive: true });
  fs.cpSync(path.join(root, "godot"), project, { recursive: true });
}

/** Returns what the engine said. */
export function drawInGodot(engine, shots) {
  makeProject();
  for (const { bake } of shots) fs.cpSync(path.join(scratch, bake), path.join(project, bake), { recursive: true });
  fs.writeFileSync(path.join(project, "shots.json"), JSON.stringify(shots));
  const imported = godot("--headless", "--import");
  const drawn = godot("--rendering-method", GODOT_ENGINES[engine], "--resolution", `${WIDTH}x${HEIGHT}`, "--fixed-fps", "10", "-s", "draw.gd");
  return [...imported.said, ...drawn.said];
}

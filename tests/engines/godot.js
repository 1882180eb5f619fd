// Draws shots in Godot, in a new project that has the add-on and the bakes' folders.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { lightkiln, root, scratch } from "../node/tool.js";
import { HEIGHT, WIDTH } from "./pictures.js";

export const GODOT_ENGINES = {
  "godot-forward": "forward_plus",
  "godot-mobile": "mobile",
  "godot-compatibility": "gl_compatibility",
};

// The software driver's window has no V-Sync, and Godot 4.6 says the other as it quits, of a scene with one bare
// ReflectionProbe too.
const SAID_OF_ANY_PROJECT = /^WARNING: (Could not set V-Sync mode|7 RIDs of type "Texture" were leaked)/;

const project = path.join(scratch, "godot");

/** Returns its errors and warnings, and all that it printed. */
function godot(...words) {
  const own = process.env.GODOT;
  const windowed = words.includes("--headless") ? [] : ["xvfb-run", "-a"];
  const launcher = own ? [] : [path.join(root, "scripts/in-debian"), "sid", ...windowed];
  const [program, ...rest] = [
    ...launcher,
    "timeout",
    "--foreground",
    "--signal=KILL",
    "300",
    own ?? "godot",
    "--path",
    project,
    "--audio-driver",
    "Dummy",
    ...words,
  ];
  const { stdout, stderr, status } = spawnSync(program, rest, {
    encoding: "utf8",
    env: { ...process.env, LIGHTKILN: "" },
  });
  const said = stderr.split(/\n(?! )/).filter((line) => line.trim() && !SAID_OF_ANY_PROJECT.test(line));
  return { said: status === 0 ? said : [...said, `it ended with status ${status}`], printed: stdout };
}

/** A bake of which only the volume changes must be imported again. */
function bakeAgain() {
  const said = [];
  for (const cell of [2, 0.5]) {
    const folder = path.join(project, "changing");
    lightkiln(
      "bake",
      path.join(root, "scenes/cornell-box.glb"),
      "-o",
      folder,
      "--engine=godot",
      "--no-reflections",
      "--samples=8",
      "--texels-per-meter=4",
      `--volume-cell=${cell}`,
    );
    const { nodes } = JSON.parse(fs.readFileSync(path.join(folder, "manifest.json"))).volume.exports.godot;
    said.push(...godot("--headless", "--import").said);
    const { printed } = godot("--headless", "-s", "count_probes.gd", "--", "res://changing/scene.glb");
    if (!printed.includes(`probes: ${4 * (nodes + 1)}\n`))
      said.push(`the bake with cells of ${cell} m was not imported: ${printed}`);
  }
  return said;
}

/** Bakes level.tscn by the headless script, and a copy of it by the menu. */
function bakeLevels() {
  // The binary needs this machine's libraries, and not those of the root that Godot runs in.
  const executable = path.join(scratch, "lightkiln");
  fs.writeFileSync(
    executable,
    `#!/bin/sh\nexec ${process.env.GODOT ? "" : "chroot /host"} '${process.env.LIGHTKILN}' "$@"\n`,
    { mode: 0o755 },
  );
  fs.appendFileSync(path.join(project, "project.godot"), `\n[lightkiln]\n\nexecutable="${executable}"\n`);
  fs.writeFileSync(
    path.join(project, "edited.tscn"),
    fs.readFileSync(path.join(project, "level.tscn"), "utf8").replace(/ uid=".*"/, ""),
  );
  fs.writeFileSync(
    path.join(project, "edited.lightkiln.json"),
    JSON.stringify({ "texels-per-meter": 4, quality: "draft" }),
  );
  return [
    ...godot(
      "--headless",
      "-s",
      "addons/lightkiln/bake.gd",
      "--",
      "res://level.tscn",
      "--texels-per-meter=4",
      "--quality=draft",
    ).said,
    ...godot("--headless", "--editor", "--", "res://edited.tscn").said,
  ];
}

/** Returns what the engine said. */
export function drawInGodot(engine, shots) {
  const said = [];
  if (!fs.existsSync(project)) {
    for (const source of ["tests/engines/godot", "godot"])
      fs.cpSync(path.join(root, source), project, { recursive: true });
    said.push(...bakeAgain(), ...bakeLevels());
    if (fs.readFileSync(path.join(project, "edited.tscn"), "utf8").includes("cull_mask"))
      said.push("a bake has changed the saved sun");
  }
  for (const { bake } of shots.filter((shot) => shot.bake))
    fs.cpSync(path.join(scratch, bake), path.join(project, bake), { recursive: true });
  fs.writeFileSync(path.join(project, "shots.json"), JSON.stringify(shots));
  said.push(...godot("--headless", "--import").said);
  said.push(
    ...godot(
      "--rendering-method",
      GODOT_ENGINES[engine],
      "--resolution",
      `${WIDTH}x${HEIGHT}`,
      "--fixed-fps",
      "10",
      "-s",
      "draw.gd",
    ).said,
  );
  return said;
}

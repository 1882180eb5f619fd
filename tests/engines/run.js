// Draws the shots in each engine, and prints their differences from `render`: run.js PICTURES_FOLDER [ENGINE...]
import fs from "node:fs";
import path from "node:path";
import { drawInGodot, GODOT_ENGINES } from "./godot.js";
import { difference, readPicture } from "./pictures.js";
import { bakeAll, referenceOf, SHOTS } from "./shots.js";
import { drawInBrowser, WEB_ENGINES } from "./web.js";

const TOLERANCE = 0.03;

const [folder, ...wanted] = process.argv.slice(2);
const sets = { web: Object.keys(WEB_ENGINES), godot: Object.keys(GODOT_ENGINES) };
const engines = wanted.length ? wanted.flatMap((name) => sets[name] ?? name) : Object.values(sets).flat();
for (const name of engines.filter((own) => !(own in WEB_ENGINES || own in GODOT_ENGINES))) {
  console.error(`there is no engine "${name}"; use web, or ${Object.values(sets).flat().join(", ")}`);
  process.exit(2);
}
const shotsOf = (engine) => Object.entries(SHOTS).filter(([, shot]) => shot.only?.test(engine) ?? true);
bakeAll(new Set(engines.flatMap(shotsOf).flatMap(([, shot]) => shot.bake ?? [])));

const references = new Map();
const rows = new Map();
const faults = [];
for (const engine of engines) {
  fs.rmSync(path.join(folder, engine), { recursive: true, force: true });
  fs.mkdirSync(path.join(folder, engine), { recursive: true });
  const shots = shotsOf(engine).map(([name, shot]) => ({
    ...shot,
    name,
    file: path.join(folder, engine, `${name.replace(/\W+/g, "-")}.png`),
  }));
  const said = await (engine in WEB_ENGINES ? drawInBrowser : drawInGodot)(engine, shots);
  faults.push(...said.map((line) => `${engine} said: ${line}`));

  for (const shot of shots.filter(
    ({ file }) => fs.existsSync(file) || void faults.push(`${engine} did not draw ${file}`),
  )) {
    if (!references.has(shot.name)) references.set(shot.name, referenceOf(shot));
    const { picture, moved } = references.get(shot.name);
    const drawn = readPicture(shot.file);
    const row = shot.row ?? shot.name;
    const errors = [[row, difference(drawn, picture)]];
    if (moved) errors.push([`${row}, the moved ${shot.move.node} alone`, difference(drawn, picture, moved)]);
    for (const [name, error] of errors) {
      const cells = rows.get(name) ?? rows.set(name, {}).get(name);
      cells[engine] = Math.max(cells[engine] ?? 0, error);
      if (!(error <= TOLERANCE))
        faults.push(`${engine}: ${name} is ${(100 * error).toFixed(1)} % off; see ${shot.file}`);
    }
  }
}

console.log(`| Difference from render, % | ${engines.join(" | ")} |\n|---${"|---".repeat(engines.length)}|`);
for (const [name, cells] of rows)
  console.log(
    `| ${name} | ${engines.map((engine) => (engine in cells ? (100 * cells[engine]).toFixed(1) : "")).join(" | ")} |`,
  );
for (const fault of new Set(faults)) console.error(fault);
process.exit(faults.length ? 1 : 0);

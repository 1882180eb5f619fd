// Prints web/src/core/engine-shaders.js: the shaders of shaders/engine as strings, so that any bundler takes them.
import fs from "node:fs";

console.log("// Made by scripts/embed-shaders.js from shaders/engine.");
for (const name of ["volume.glsl", "volume.wgsl", "reflection.glsl", "reflection.wgsl"]) {
  const source = fs.readFileSync(new URL(`../shaders/engine/lightkiln_${name}`, import.meta.url), "utf8");
  const bare = source.replace(/ *\/\/.*/g, "").replace(/^\s+/gm, "");
  console.log(`// prettier-ignore\nexport const ${name.toUpperCase().replace(".", "_")} = ${JSON.stringify(bare)};`);
}

// Runs the binary that LIGHTKILN names, in a folder that goes when the process ends.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "lightkiln-test-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));

export function lightkiln(...words) {
  return execFileSync(process.env.LIGHTKILN, words, { cwd: scratch, encoding: "utf8", stdio: "pipe" });
}

export function read(...names) {
  return fs.readFileSync(path.join(scratch, ...names));
}

export function bake(scene, folder, ...options) {
  lightkiln("bake", path.join(root, "scenes", scene), "-o", folder, ...options);
  return JSON.parse(read(folder, "manifest.json"));
}

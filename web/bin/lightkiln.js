#!/usr/bin/env node
// Runs the tool from the package for this platform, which npm installs beside this one.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { isatty } from "node:tty";

const onWindows = process.platform === "win32";
const platformPackage = `@lightkiln/${process.platform}-${process.arch}`;

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

/** @returns {string} */
function findTool() {
  try {
    return createRequire(import.meta.url).resolve(`${platformPackage}/bin/lightkiln${onWindows ? ".exe" : ""}`);
  } catch {
    return fail(
      `the package ${platformPackage}, which has the tool, is not installed; there is one for Linux with glibc on ` +
        "x64 and arm64, and for Windows on x64: install it, without --omit=optional, or build lightkiln from source",
    );
  }
}

const path = findTool();
const tool = spawn(path, process.argv.slice(2), { stdio: "inherit" });
tool.on("error", (error) => fail(`${path} cannot be run: ${error.message}; install lightkiln again`));
tool.on("exit", (status, signal) => process.exit(signal ? 128 + constants.signals[signal] : (status ?? 1)));

// A terminal's Ctrl-C reaches the tool by itself, and a second one would end it before it has kept its work.
const hasTerminal = onWindows || [0, 1, 2].some(isatty);
process.on("SIGINT", () => hasTerminal || tool.kill("SIGINT"));
process.on("SIGTERM", () => tool.kill("SIGTERM"));

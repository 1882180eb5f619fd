// The bakes that the server's folder holds, one after the other.
import { Folder } from "../src/core/folder.js";
import { readScene } from "./meshes.js";
import { Renderer } from "./renderer.js";

const POLL_MILLISECONDS = 150;

/** @typedef {{version: string, canvas: HTMLCanvasElement, renderer: Renderer, scene: import("../src/core/folder.js").Json}} Result */

/** @param {string} path */
async function get(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** Empty while a bake is being moved into the folder. */
const fetchVersion = async () => (await get("/version")).text();

/** @param {HTMLCanvasElement} canvas */
export const release = (canvas) => canvas.getContext("webgl2")?.getExtension("WEBGL_lose_context")?.loseContext();

/**
 * On a canvas of its own, so that the last picture stays meanwhile. Null if the folder changed as it was read.
 * @returns {Promise<Result | null>}
 */
async function load() {
  const version = await fetchVersion();
  if (!version) return null;
  const canvas = document.createElement("canvas");
  /** @type {unknown} */
  let failure = null;
  try {
    const [folder, bytes] = await Promise.all([Folder.open("/bake/"), (await get("/scene")).arrayBuffer()]);
    const source = readScene(new Uint8Array(bytes));
    const renderer = await Renderer.create(canvas, folder, source);
    if (version === (await fetchVersion())) return { version, canvas, renderer, scene: source.scene };
  } catch (error) {
    if (version === (await fetchVersion())) failure = error;
  }
  release(canvas);
  if (failure) throw failure;
  return null;
}

/**
 * Shows the folder's bake, and each that replaces it, for as long as the page lives.
 * @param {(result: Result) => void} show
 * @param {(status: string) => void} tell Hears why one cannot be shown.
 */
export async function followFolder(show, tell) {
  for (let tried = ""; ; await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS))) {
    const version = document.hidden && tried ? tried : await fetchVersion().catch(() => "");
    if (!version || version === tried) continue;
    try {
      const result = await load();
      if (result) show(result);
      tried = result?.version ?? "";
    } catch (error) {
      tried = version;
      tell(/** @type {Error} */ (error).message);
    }
  }
}

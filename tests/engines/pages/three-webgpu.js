import { loadBake } from "lightkiln/three/webgpu";
import { WebGPURenderer } from "three/webgpu";
import { canvas } from "./common.js";
import { drawWith } from "./three.js";

const forceWebGL = location.search === "?webgl";
const renderer = await new WebGPURenderer({ canvas, forceWebGL }).init();
if (!forceWebGL && !renderer.backend.isWebGPUBackend) throw new Error("the browser has no WebGPU");

export const draw = (shot) => drawWith(renderer, loadBake, shot);

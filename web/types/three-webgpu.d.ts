import type { WebGPURenderer } from "three/webgpu";
import type { ThreeBake, ThreeOptions } from "./three.js";

export type { ThreeBake, ThreeOptions };

/** Loads a bake's folder. */
export function loadBake(folder: string | URL, renderer: WebGPURenderer, options?: ThreeOptions): Promise<ThreeBake>;

import type { AppBase, Asset, Entity, StandardMaterial } from "playcanvas";
import type { Bake, BakeOptions } from "./bake.js";

export interface PlayCanvasBake extends Bake {
  /** Add it to your scene. The light moves and turns with it. */
  readonly entity: Entity;
  /** The container, with the scene's animations. */
  readonly asset: Asset;
  /** Lights a material from the volume and the reflection probes. */
  lightFromVolume(material: StandardMaterial): void;
}

/** Loads a bake's folder, for an app whose device is WebGL 2. */
export function loadBake(folder: string | URL, app: AppBase, options?: BakeOptions): Promise<PlayCanvasBake>;

import type { AssetContainer } from "@babylonjs/core/assetContainer.js";
import type { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Bake, BakeOptions } from "./bake.js";

export interface BabylonBake extends Bake {
  /** The light moves and turns with it. */
  readonly root: TransformNode;
  /** Its meshes, cameras, lights and animations. */
  readonly assets: AssetContainer;
  /** Lights a material from the volume and the reflection probes. */
  lightFromVolume(material: PBRMaterial): void;
}

/** Loads a bake's folder, and adds it to a scene whose engine is WebGL 2. */
export function loadBake(folder: string | URL, scene: Scene, options?: BakeOptions): Promise<BabylonBake>;

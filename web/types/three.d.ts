import type { AnimationClip, Camera, Group, Material, WebGLRenderer } from "three";
import type { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import type { Bake, BakeOptions } from "./bake.js";

export interface ThreeOptions extends BakeOptions {
  /** Your own, for a scene whose textures need its KTX2Loader. */
  loader?: GLTFLoader;
}

export interface ThreeBake extends Bake {
  /** Add it to your scene. The light moves and turns with it. */
  readonly scene: Group;
  readonly cameras: Camera[];
  readonly animations: AnimationClip[];
  /** Lights a standard, physical, Lambert or Phong material from the volume and the reflection probes. */
  lightFromVolume(material: Material): void;
}

/** Loads a bake's folder. */
export function loadBake(folder: string | URL, renderer: WebGLRenderer, options?: ThreeOptions): Promise<ThreeBake>;

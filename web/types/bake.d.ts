// What the loaders of all engines share.

export type Rgb = [number, number, number];

export interface BakeOptions {
  /** The lightmaps' format. By default it is the smallest that the bake has and the device can sample. */
  format?: string;
  /** Makes every material Lambertian, as the bake and `lightkiln render` take it to be. */
  diffuseOnly?: boolean;
  /** False loads the whole light in place of each group's, which is less to fetch and to sample. */
  lightGroups?: boolean;
  /** The volume's chunks to start with; all of them by default. */
  chunks?: string[];
}

export interface Bake {
  /** manifest.json, as it is. */
  readonly manifest: Record<string, any>;
  /** The lightmaps' format that was loaded. */
  readonly format: string;
  /** A factor for the light that shows it well. */
  readonly exposure: number;
  /** The sky's linear radiance, or null if it is an image. */
  readonly skyColor: Rgb | null;
  /** The sky's equirectangular Radiance image, or null. */
  readonly skyUrl: string | null;
  /** The names of the light groups that were loaded. */
  readonly groups: string[];
  /** The names of all the volume's chunks. */
  readonly chunks: string[];

  /** Multiplies a light group's baked light, from the next frame on. */
  setGroup(name: string, tint: number | Rgb): void;
  /** Loads these chunks of the volume, and frees the others. */
  setChunks(names: string[]): Promise<void>;
  /** The same for the chunks within `reach` metres of a place in the world. It is cheap while they stay the same. */
  streamAround(place: { x: number; y: number; z: number }, reach: number): Promise<void>;
  /** Frees the light's textures, and the meshes and materials that came with the bake. */
  dispose(): void;
}

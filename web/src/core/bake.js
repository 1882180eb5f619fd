// A bake's light on one device: its textures, its values and its shaders. A loader joins these to its engine's materials.
import { chooseFormat } from "./formats.js";
import { loadPage } from "./pages.js";
import { loadReflections } from "./reflections.js";
import { layOutVolume, loadAtlas, loadPart } from "./volume.js";

/** @typedef {import("./folder.js").Json} Json */
/** @typedef {import("./texels.js").Texels} Texels */
/** @typedef {import("../../types/bake.js").Bake} Bake */

/**
 * @template Texture
 * @typedef {object} Device
 * @property {(storage: Texels["storage"], isWholeBlocks: boolean) => boolean} canSample
 * @property {(texels: Texels) => Texture} upload
 * @property {(texture: Texture) => void} release
 */

/**
 * Where a shader finds a texture. Streaming puts other textures there.
 * @template Texture
 * @typedef {{value: Texture, texels: Texels}} Slot
 */

/** @type {(kind: string, name: string, known: string[]) => number} */
function indexOf(kind, name, known) {
  if (known.includes(name)) return known.indexOf(name);
  throw new Error(
    `lightkiln: there is no ${kind} "${name}"; there ${known.length ? `are ${known.join(", ")}` : "are none"}`,
  );
}

/** @template Texture */
export class BakedLight {
  /** @type {{slots: Record<string, Slot<Texture>>, scales: number[]}[]} */
  #pages = [];
  /** @type {Record<string, Slot<Texture>>} */
  #volume = {};
  /** @type {Record<string, Slot<Texture>>} */
  #reflections = {};
  /** @type {Map<Json, Promise<import("./volume.js").Part>>} The resident part and the wanted chunks, by their entries. */
  #parts = new Map();
  /** @type {Promise<import("./volume.js").Atlas> | undefined} */
  #indirection;
  #streamed = Promise.resolve();
  #folder;
  #device;

  /** The volume's parts as they lie on the device. @type {import("./volume.js").Part[]} */
  residentParts = [];
  /** Called when slots have got other textures. */
  onChange = () => {};

  /**
   * @param {import("./folder.js").Folder} folder
   * @param {Device<Texture>} device
   * @param {import("../../types/bake.js").BakeOptions} options
   */
  constructor(folder, device, options) {
    this.#folder = folder;
    this.#device = device;
    this.options = options;
    this.manifest = folder.manifest;
    this.format = chooseFormat(this.manifest, device.canSample, options.format);
    /** @type {string[]} */
    this.groups = options.lightGroups === false ? [] : this.manifest.groups;
    /** @type {Json[]} */
    this.chunks = this.manifest.volume?.chunks ?? [];
    /** The shaders' lk_values. */
    this.values = new Float32Array(16 + 4 * Math.max(this.groups.length, 1)).map((_, i) =>
      i > 15 || i % 5 === 0 ? 1 : 0,
    );
  }

  /** @param {boolean} [withPages] */
  async load(withPages = true) {
    const { lightmaps, volume, reflection_probes: probes } = this.manifest;
    const addPage = async (/** @type {Json} */ page, /** @type {number} */ index) => {
      const { textures, scales } = await loadPage(
        this.#folder,
        page,
        this.format,
        this.groups,
        !this.options.diffuseOnly,
      );
      this.#pages[index] = { slots: this.#fill({}, textures), scales };
    };
    const addReflections = async () => {
      const storage = this.#device.canSample("bc6h", true) ? "bc6h" : "rgb9e5";
      this.#fill(this.#reflections, { lk_reflections: await loadReflections(this.#folder, storage) });
    };
    const addSun = async () => {
      const map = volume.sun
        ? await loadAtlas(this.#folder, volume.sun.map)
        : { size: [1, 1, 1], values: new Uint32Array(1) };
      const buffer = /** @type {ArrayBuffer} */ (map.values.buffer);
      this.#fill(this.#volume, { lk_sun_map: { kind: "2d", storage: "r32ui", size: map.size, buffer } });
    };
    await Promise.all([
      ...(withPages ? lightmaps.map(addPage) : []),
      volume && addSun(),
      this.setChunks(this.options.chunks ?? this.chunks.map((chunk) => chunk.name)),
      probes?.length && !this.options.diffuseOnly && addReflections(),
    ]);
    return this;
  }

  /** @type {(slots: Record<string, Slot<Texture>>, textures: Record<string, Texels>) => Record<string, Slot<Texture>>} */
  #fill(slots, textures) {
    for (const [name, texels] of Object.entries(textures)) {
      if (slots[name]) this.#device.release(slots[name].value);
      slots[name] = Object.assign(slots[name] ?? {}, { value: this.#device.upload(texels), texels });
    }
    return slots;
  }

  get #slots() {
    return [...this.#pages.map((page) => page.slots), this.#volume, this.#reflections].flatMap((slots) =>
      Object.values(slots),
    );
  }

  /** After a device has lost its textures. */
  uploadAgain() {
    for (const slot of this.#slots) slot.value = this.#device.upload(slot.texels);
  }

  /**
   * What a material needs; nothing if it has no page and there is no volume.
   * @param {number | undefined} index Its page, if it has one.
   * @param {boolean} hasNormalMap
   */
  shading(index, hasNormalMap) {
    if (index === undefined && !this.manifest.volume) return undefined;
    const own = index === undefined ? undefined : this.#pages[index];
    const slots = { ...(own?.slots ?? this.#volume), ...this.#reflections };
    if (!hasNormalMap) delete slots.lk_direction;
    /** @type {import("./shader.js").ShaderPlan} */
    const plan = {
      manifest: slots.lk_reflections ? this.manifest : { ...this.manifest, reflection_probes: [] },
      groups: this.groups,
      page: own && {
        format: this.format,
        scales: own.scales,
        hasMask: "lk_shadowmask" in slots,
        hasDirection: "lk_direction" in slots,
      },
    };
    return { slots, plan };
  }

  /** Throws unless a material without a page can be lit. */
  requireVolume() {
    if (!this.manifest.volume) throw new Error(`${this.#folder.url}: it has no volume; bake again without --no-volume`);
  }

  /** @param {string[]} names */
  async setChunks(names) {
    const known = this.chunks.map((chunk) => chunk.name);
    const wanted = [this.manifest.volume, ...new Set(names.map((name) => this.chunks[indexOf("chunk", name, known)]))];
    const isSame = wanted.length === this.#parts.size && wanted.every((entry) => this.#parts.has(entry));
    if (this.manifest.volume && !isSame) this.#streamed = this.#stream(wanted);
    return this.#streamed;
  }

  /** @param {Json[]} entries */
  async #stream(entries) {
    const parts = new Map(
      entries.map((entry) => [entry, this.#parts.get(entry) ?? loadPart(this.#folder, entry, this.groups)]),
    );
    this.#parts = parts;
    this.#indirection ??= loadAtlas(this.#folder, entries[0].files.indirection);
    // A part that fails is asked for again the next time.
    for (const [entry, part] of parts) part.catch(() => this.#parts.delete(entry));
    const [indirection, ...loaded] = await Promise.all([this.#indirection, ...parts.values()]);
    if (parts !== this.#parts) return;
    this.residentParts = loaded;
    this.#fill(this.#volume, layOutVolume(entries[0], indirection, loaded));
    this.onChange();
  }

  /**
   * What every loader returns.
   * @param {() => void} disposeScene
   * @returns {Bake}
   */
  toBake(disposeScene) {
    const { manifest, values } = this;
    return {
      manifest,
      format: this.format.name,
      exposure: manifest.exposure ?? 1,
      skyColor: manifest.sky.image ? null : manifest.sky.color,
      skyUrl: manifest.sky.file ? new URL(manifest.sky.file, this.#folder.url).href : null,
      groups: this.groups,
      chunks: this.chunks.map((chunk) => chunk.name),
      setGroup: (name, tint) =>
        values.set(
          typeof tint === "number" ? [tint, tint, tint] : tint,
          16 + 4 * indexOf("light group", name, this.groups),
        ),
      setChunks: (names) => this.setChunks(names),
      streamAround: ({ x, y, z }, reach) => {
        const place = [0, 1, 2].map((i) => values[i] * x + values[4 + i] * y + values[8 + i] * z + values[12 + i]);
        const gap = (/** @type {number[]} */ box) =>
          Math.hypot(...place.map((at, i) => Math.max(box[i] - at, at - box[i + 3], 0)));
        return this.setChunks(this.chunks.filter((chunk) => gap(chunk.bounds) <= reach).map((chunk) => chunk.name));
      },
      dispose: () => {
        this.#parts = new Map();
        for (const slot of this.#slots) this.#device.release(slot.value);
        disposeScene();
      },
    };
  }
}

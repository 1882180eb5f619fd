// Draws a bake with plain WebGL 2.
import { BakedLight } from "../src/core/bake.js";
import { decodeRadiance } from "../src/core/decoders.js";
import { toRgb9e5 } from "../src/core/texels.js";
import { upload } from "../src/core/webgl.js";
import { uploadMeshes, uploadProbes } from "./meshes.js";
import { Program } from "./program.js";
import * as shaders from "./shaders.js";

/** @typedef {import("../src/core/folder.js").Json} Json */
/** @typedef {import("./program.js").Uniforms} Uniforms */
/** @typedef {{camera: import("./camera.js").Camera, view: string, exposure: number, near: number, ball: number[] | null}} Frame */

/**
 * @param {WebGL2RenderingContext} gl
 * @param {import("../src/core/folder.js").Folder} folder
 */
async function loadSky(gl, folder) {
  const { file, color } = folder.manifest.sky;
  const { width, height, rgb } = file
    ? await folder.read(file, decodeRadiance)
    : { width: 1, height: 1, rgb: new Float32Array(color) };
  const { bytes, scale } = toRgb9e5(rgb);
  return {
    texture: upload(gl, { kind: "2d", storage: "rgb9e5", size: [width, height, 1], buffer: bytes.buffer }),
    scale,
  };
}

export class Renderer {
  /** @type {Map<string, Program>} By their sources. */
  #programs = new Map();
  /** @type {Map<number | string, {program: Program, textures: Uniforms}>} */
  #shadings = new Map();
  /** @type {ReturnType<typeof uploadProbes> | undefined} */
  #probes;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {import("../src/core/folder.js").Folder} folder
   * @param {ReturnType<typeof import("./meshes.js").readScene>} source
   */
  static async create(canvas, folder, source) {
    const gl = canvas.getContext("webgl2", {
      antialias: false,
      depth: false,
      alpha: false,
      preserveDrawingBuffer: true,
    });
    if (!gl?.getExtension("EXT_color_buffer_float"))
      throw new Error("this browser has no WebGL 2 with float colours; use `lightkiln render`");
    /** @type {import("../src/core/bake.js").Device<WebGLTexture>} */
    const device = {
      canSample: () => false,
      upload: (texels) => upload(gl, texels),
      release: (texture) => gl.deleteTexture(texture),
    };
    const [light, sky] = await Promise.all([
      new BakedLight(folder, device, { diffuseOnly: true }).load(),
      loadSky(gl, folder),
    ]);
    return new Renderer(gl, light, sky, source);
  }

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {BakedLight<WebGLTexture>} light
   * @param {{texture: WebGLTexture, scale: number}} sky
   * @param {ReturnType<typeof import("./meshes.js").readScene>} source
   */
  constructor(gl, light, sky, source) {
    this.gl = gl;
    this.light = light;
    this.sky = sky;
    const { meshes, ball } = uploadMeshes(gl, source);
    this.ball = ball;
    /** @type {Json[]} */
    this.instances = source.scene.instances.map((/** @type {Json} */ own) => ({ ...own, mesh: meshes[own.mesh] }));
    this.target = {
      size: "",
      sampled: gl.createFramebuffer(),
      resolved: gl.createFramebuffer(),
      color: gl.createRenderbuffer(),
      depth: gl.createRenderbuffer(),
      picture: gl.createTexture(),
    };
  }

  /** @param {string[]} sources */
  #program(sources) {
    const program = this.#programs.get(sources[1]) ?? new Program(this.gl, sources);
    this.#programs.set(sources[1], program);
    return program;
  }

  /** @param {number | "volume" | "backdrop" | "probes"} kind A page, or what has none. */
  #shading(kind) {
    let known = this.#shadings.get(kind);
    if (!known) {
      const shading =
        kind === "backdrop" ? undefined : this.light.shading(typeof kind === "number" ? kind : undefined, false);
      const count = this.light.values.length / 4;
      known = {
        program: this.#program(
          kind === "probes" && shading ? shaders.probes(shading, count) : shaders.surface(shading, count),
        ),
        textures: Object.fromEntries(Object.entries(shading?.slots ?? {}).map(([name, slot]) => [name, slot.value])),
      };
      this.#shadings.set(kind, known);
    }
    return known;
  }

  /** @type {(width: number, height: number) => void} */
  #resize(width, height) {
    const { gl, target } = this;
    if (target.size === (target.size = `${width} ${height}`)) return;
    gl.bindFramebuffer(gl.FRAMEBUFFER, target.sampled);
    for (const [buffer, format, attachment] of /** @type {const} */ ([
      [target.color, gl.RGBA16F, gl.COLOR_ATTACHMENT0],
      [target.depth, gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT],
    ])) {
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorageMultisample(gl.RENDERBUFFER, 4, format, width, height);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, buffer);
    }
    gl.bindFramebuffer(gl.FRAMEBUFFER, target.resolved);
    gl.bindTexture(gl.TEXTURE_2D, target.picture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA16F, width, height, 0, gl.RGBA, gl.HALF_FLOAT, null);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, target.picture, 0);
  }

  /** @type {(sources: string[], uniforms: Uniforms) => void} */
  #fillScreen(sources, uniforms) {
    const { gl } = this;
    for (const capability of [gl.DEPTH_TEST, gl.CULL_FACE, gl.BLEND]) gl.disable(capability);
    this.#program(sources).use(uniforms);
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  /** @type {(instance: Json, uniforms: Uniforms) => void} */
  #drawInstance({ mesh, page, backdrop, mirrored, to_world }, uniforms) {
    const { gl } = this;
    const { program, textures } = this.#shading(backdrop ? "backdrop" : (page ?? "volume"));
    const own_light = backdrop && !mesh.material.emission.some(Boolean) ? 1 : 0;
    program.use({ ...uniforms, ...textures, ...mesh.uniforms, to_world, own_light });
    gl[mesh.material.double_sided ? "disable" : "enable"](gl.CULL_FACE);
    gl.frontFace(mirrored ? gl.CW : gl.CCW);
    gl.bindVertexArray(mesh.array);
    gl.drawElements(gl.TRIANGLES, mesh.count, gl.UNSIGNED_INT, 0);
  }

  /** @param {Uniforms} uniforms */
  #drawProbes(uniforms) {
    const { gl } = this;
    const { program, textures } = this.#shading("probes");
    this.#probes ??= uploadProbes(gl, this.light);
    program.use({ ...uniforms, ...textures });
    gl.disable(gl.CULL_FACE);
    gl.bindVertexArray(this.#probes.array);
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, this.#probes.count);
  }

  /** @type {(frame: Frame, uniforms: Uniforms) => void} */
  #drawScene({ camera, view, ball }, uniforms) {
    const { gl } = this;
    const isClear = (/** @type {Json} */ { mesh }) => mesh.material.blends || mesh.material.transmission > 0;
    const opaque = this.instances.filter((instance) => !isClear(instance));
    if (ball) {
      const [x, y, z, r] = ball;
      opaque.push({ mesh: this.ball, to_world: [r, 0, 0, 0, 0, r, 0, 0, 0, 0, r, 0, x, y, z, 1] });
    }
    gl.enable(gl.DEPTH_TEST);
    for (const instance of opaque) this.#drawInstance(instance, { ...uniforms, multiplies: false });
    if (view === "probes") this.#drawProbes(uniforms);

    const distance = (/** @type {Json} */ { to_world }) =>
      Math.hypot(...camera.eye.map((at, i) => at - to_world[12 + i]));
    gl.enable(gl.BLEND);
    gl.depthMask(false);
    for (const instance of this.instances.filter(isClear).sort((a, b) => distance(b) - distance(a))) {
      for (const multiplies of [true, false]) {
        gl.blendFunc(multiplies ? gl.ZERO : gl.ONE, multiplies ? gl.SRC_COLOR : gl.ONE);
        this.#drawInstance(instance, { ...uniforms, multiplies });
      }
    }
    gl.depthMask(true);
  }

  /** @param {Frame} frame */
  draw(frame) {
    const { gl, target, light } = this;
    const { drawingBufferWidth: width, drawingBufferHeight: height } = gl;
    const { camera } = frame;
    const tangent = Math.tan(camera.fov / 2);
    const uniforms = {
      eye: camera.eye,
      camera_axes: camera.axes().flat(),
      lens: [(tangent * width) / height, tangent, frame.near],
      exposure: frame.exposure,
      view: shaders.VIEWS.indexOf(frame.view),
      lk_values: light.values,
    };
    const skysGroup = Math.max(light.groups.indexOf(light.manifest.settings["sky-group"] ?? "default"), 0);
    const sky_color = light.values
      .subarray(16 + 4 * skysGroup, 19 + 4 * skysGroup)
      .map((tint) => tint * this.sky.scale);

    this.#resize(width, height);
    gl.viewport(0, 0, width, height);
    gl.bindFramebuffer(gl.FRAMEBUFFER, target.sampled);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    this.#fillScreen(shaders.SKY, { ...uniforms, sky: this.sky.texture, sky_color });
    this.#drawScene(frame, uniforms);
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, target.resolved);
    gl.blitFramebuffer(0, 0, width, height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    this.#fillScreen(shaders.DISPLAY, { ...uniforms, picture: target.picture });
  }
}

// Loads a bake into three.js, for its WebGPURenderer on WebGPU or on WebGL 2.
import * as TSL from "three/tsl";
import { LightingNode, Node } from "three/webgpu";
import { glslShader } from "./core/shader-glsl.js";
import { wgslShader } from "./core/shader-wgsl.js";
import { STORAGES } from "./core/texels.js";
import { canSample } from "./core/webgl.js";
import { loadThreeBake, toTexture } from "./three-common.js";

/** @typedef {any} Untyped What three.js has no types for: a builder's insides, and a lighting model's. */
/** @typedef {import("./three-common.js").Shading} Shading */
/** @typedef {import("./three-common.js").Light} Light */

/** @type {Record<string, string>} WebGPU's feature for the storages whose names start so. It has no ASTC HDR. */
const FEATURES = { bc: "texture-compression-bc", etc: "texture-compression-etc2", astc_: "texture-compression-astc" };

/** A call of lk_shade(). */
class ShadeNode extends /** @type {new (type: string) => Node} */ (Node) {
  /**
   * @param {Shading} shading
   * @param {Light} light
   * @param {Untyped} roughness
   */
  constructor({ slots, plan }, light, roughness) {
    super("mat4");
    this._plan = plan;
    this._names = [...Object.keys(slots), "lk_values"];
    /** @type {Untyped[]} */
    this.uniforms = Object.values(slots).map((slot) => {
      const node =
        slot.texels.kind === "3d" ? TSL.texture3D(slot.value, TSL.vec3(0)) : TSL.texture(slot.value, TSL.vec2(0));
      return Object.defineProperty(node, "value", { get: () => slot.value });
    });
    this.uniforms.push(TSL.buffer(light.values, "vec4", light.values.length / 4));
    const towardEye = TSL.positionViewDirection.transformDirection(TSL.cameraWorldMatrix);
    /** @type {Untyped[]} */
    this.parameters = [
      TSL.positionWorld,
      TSL.normalWorld,
      towardEye,
      roughness,
      plan.page ? TSL.varying(TSL.uv(1)).setInterpolation("perspective", "centroid") : TSL.vec2(0),
    ];
  }

  /** @param {Untyped} builder */
  generate(builder) {
    const source = (builder.renderer.backend.isWebGPUBackend ? wgslShader : glslShader)(this._plan);
    builder.getCodeFromNode(this, "code").code = this._names.reduce(
      (text, name, i) =>
        text.replace(new RegExp(`${name}(?=\\b|_sampler)`, "g"), this.uniforms[i].build(builder, "property")),
      source,
    );
    return `lk_shade(${this.parameters.map((node) => node.build(builder)).join(", ")})`;
  }
}

/** In the place of the scene's environment, which the bake has counted already. */
class BakedLightingNode extends LightingNode {
  /**
   * @param {Untyped} shade
   * @param {boolean} isPhysical
   */
  constructor(shade, isPhysical) {
    super();
    this.shade = shade;
    this._isPhysical = isPhysical;
  }

  /** @param {Untyped} builder */
  setup({ context }) {
    context[this._isPhysical ? "iblIrradiance" : "irradiance"].addAssign(this.shade.element(0).rgb.mul(Math.PI));
    context.radiance.addAssign(this.shade.element(1).rgb);
    context.lightingModel.clearcoatRadiance?.addAssign(this.shade.element(1).rgb);
    return null;
  }
}

/**
 * The shadowmask's channel. three.js squares the window of a light's range, and the bake does not.
 * @param {Untyped} shade
 * @param {Untyped} lightNode
 */
function lightShare(shade, { light, cutoffDistanceNode }) {
  const channel = light?.userData.lightkiln_channel;
  if (channel === undefined) return 1;
  const mask = shade.element(2).element(channel);
  if (!light.distance) return mask;
  return mask.div(
    TSL.lightPosition(light).distance(TSL.positionWorld).div(cutoffDistanceNode).pow(4).oneMinus().max(1e-3),
  );
}

/** @type {(material: import("three").Material, shading: Shading, light: Light) => void} */
function dress(material, shading, light) {
  const isPhysical = "roughness" in material;
  const shade = /** @type {Untyped} */ (
    new ShadeNode(shading, light, isPhysical ? TSL.roughness : TSL.float(1))
  ).toVar();
  const ownKey = Object.getPrototypeOf(material).customProgramCacheKey;
  // The renderer copies these to the node material that it makes of a plain one.
  Object.assign(material, {
    lightkilnNode: shade,
    customProgramCacheKey: () => `${ownKey.call(material)} ${shade.id}`,
    setupEnvironment: () => new BakedLightingNode(shade, isPhysical),
    setupLightingModel(/** @type {Untyped} */ builder) {
      const model = Object.getPrototypeOf(this).setupLightingModel.call(this, builder);
      const direct = model.direct.bind(model);
      model.direct = (/** @type {Untyped} */ input) =>
        direct({ ...input, lightColor: input.lightColor.mul(lightShare(shade, input.lightNode)) }, builder);
      return model;
    },
    needsUpdate: true,
  });
}

/** @type {typeof import("../types/three-webgpu.js").loadBake} */
export async function loadBake(folder, renderer, options = {}) {
  if (!renderer?.isWebGPURenderer)
    throw new Error(
      'lightkiln: give loadBake() a WebGPURenderer; for a WebGLRenderer, import it from "lightkiln/three"',
    );
  await renderer.init();
  const { gl } = /** @type {Untyped} */ (renderer.backend);
  /** @type {import("./core/bake.js").Device<import("three").Texture>} */
  const device = {
    canSample(storage, isWholeBlocks) {
      if (gl || STORAGES[storage].block === 1) return !gl || canSample(gl, storage);
      const feature = Object.entries(FEATURES).find(([start]) => storage.startsWith(start))?.[1] ?? "";
      return isWholeBlocks && !storage.includes("hdr") && renderer.hasFeature(feature);
    },
    // The WGSL unpacks signed bytes itself.
    upload: (texels) => toTexture(gl || texels.storage !== "rgba8_signed" ? texels : { ...texels, storage: "r32ui" }),
    release: (texture) => texture.dispose(),
  };
  return loadThreeBake(folder, device, options, dress);
}

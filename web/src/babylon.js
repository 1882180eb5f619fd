// Loads a bake into Babylon.js.
import { Constants } from "@babylonjs/core/Engines/constants.js";
import { WebGLHardwareTexture } from "@babylonjs/core/Engines/WebGL/webGLHardwareTexture.js";
import { LoadAssetContainerAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { InternalTexture, InternalTextureSource } from "@babylonjs/core/Materials/Textures/internalTexture.js";
import { ThinTexture } from "@babylonjs/core/Materials/Textures/thinTexture.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/loaders/glTF/2.0/index.js";
import { BakedLight } from "./core/bake.js";
import { Folder } from "./core/folder.js";
import { prepareScene } from "./core/scene.js";
import { glslDeclarations, glslLightShare, glslShader } from "./core/shader-glsl.js";
import { isFiltered } from "./core/texels.js";
import { canSample, upload } from "./core/webgl.js";

/** @typedef {BakedLight<ThinTexture>} Light */
/** @typedef {NonNullable<ReturnType<Light["shading"]>>} Shading */

/** @type {Map<string, number>} Babylon.js tells programs apart by their defines alone, so each source has a number. */
const sourceNumbers = new Map();

const ADD_REFLECTION = `
  vec3 lk_specular = lk[1].rgb * colorSpecularEnvironmentReflectance;
  #ifdef MS_BRDF_ENERGY_CONSERVATION
    lk_specular *= coloredEnergyConservationFactor;
  #endif
  finalDiffuse += lk_specular;
`;

class BakedLightPlugin extends MaterialPluginBase {
  /**
   * @param {PBRMaterial} material
   * @param {Shading} shading
   * @param {Light} light
   */
  constructor(material, { slots, plan }, light) {
    super(material, "Lightkiln", 200, { LIGHTKILN: 0 }, false);
    this.slots = slots;
    this.values = light.values;
    this.hasPage = Boolean(plan.page);
    this.source = glslDeclarations(slots) + glslShader(plan) + glslLightShare(plan.manifest);
    if (!sourceNumbers.has(this.source)) sourceNumbers.set(this.source, sourceNumbers.size + 1);
    this.doNotSerialize = true;
    // Only now can it answer what the manager asks of a new plugin.
    this._pluginManager._addPlugin(this);
    this._enable(true);
  }

  getClassName() {
    return "LightkilnPlugin";
  }

  /** @param {Record<string, any>} defines */
  prepareDefinesBeforeAttributes(defines) {
    defines.LIGHTKILN = sourceNumbers.get(this.source);
    if (this.hasPage) defines._needUVs = defines.MAINUV2 = true;
  }

  /** @param {string[]} samplers */
  getSamplers(samplers) {
    samplers.push(...Object.keys(this.slots));
  }

  getUniforms() {
    const arraySize = this.values.length / 4;
    return {
      ubo: [{ name: "lk_values", size: 4, type: "vec4", arraySize }],
      fragment: glslDeclarations({}, arraySize),
    };
  }

  /** @param {import("@babylonjs/core/Materials/uniformBuffer.js").UniformBuffer} uniforms */
  bindForSubMesh(uniforms) {
    uniforms.updateFloatArray("lk_values", this.values);
    for (const [name, slot] of Object.entries(this.slots)) uniforms.setTexture(name, slot.value);
  }

  /** @type {(stage: string) => Record<string, string> | null} */
  getCustomCode(stage) {
    if (stage === "vertex")
      return this.hasPage
        ? { CUSTOM_VERTEX_DEFINITIONS: "centroid out vec2 lk_uv;", CUSTOM_VERTEX_MAIN_END: "lk_uv = uv2;" }
        : null;
    const shade = `lk_shade(vPositionW, normalW, viewDirectionW, roughness, ${this.hasPage ? "lk_uv" : "vec2(0.0)"})`;
    return {
      CUSTOM_FRAGMENT_DEFINITIONS: (this.hasPage ? "centroid in vec2 lk_uv;\n" : "") + this.source,
      "!vec3 diffuseBase=vec3\\(0.,0.,0.\\);": `mat4 lk = ${shade}; vec3 diffuseBase = lk[0].rgb;`,
      "!vec4 diffuse(\\d+)=light\\d+\\.vLightDiffuse;": `
        vec4 diffuse$1 = light$1.vLightDiffuse;
        #ifdef DIRLIGHT$1
          diffuse$1.rgb *= lk_light_share(lk, vec4(-light$1.vLightData.xyz, 0.0));
        #else
          diffuse$1.rgb *= lk_light_share(lk, vec4(light$1.vLightData.xyz, 1.0));
        #endif
      `,
      CUSTOM_FRAGMENT_BEFORE_FINALCOLORCOMPOSITION: ADD_REFLECTION,
    };
  }
}

/**
 * Babylon.js's own raw arrays have neither sRGB nor compression.
 * @param {import("@babylonjs/core/Engines/engine.js").Engine} engine
 * @returns {import("./core/bake.js").Device<ThinTexture>}
 */
function deviceOf(engine) {
  const gl = /** @type {WebGL2RenderingContext} */ (engine._gl);
  return {
    canSample: (storage) => canSample(gl, storage),
    upload(texels) {
      const sampling = isFiltered(texels)
        ? Constants.TEXTURE_BILINEAR_SAMPLINGMODE
        : Constants.TEXTURE_NEAREST_SAMPLINGMODE;
      // engine.wrapWebGLTexture() would bind it as a 2D texture.
      const internal = Object.assign(new InternalTexture(engine, InternalTextureSource.Unknown, true), {
        _hardwareTexture: new WebGLHardwareTexture(upload(gl, texels), gl),
        is3D: texels.kind === "3d",
        is2DArray: texels.kind === "array",
        samplingMode: sampling,
        isReady: true,
      });
      const texture = new ThinTexture(internal);
      texture.wrapU = texture.wrapV = texture.wrapR = Constants.TEXTURE_CLAMP_ADDRESSMODE;
      texture.anisotropicFilteringLevel = 1;
      return texture;
    },
    release: (texture) => texture.dispose(),
  };
}

/** @type {typeof import("../types/babylon.js").loadBake} */
export async function loadBake(location, scene, options = {}) {
  const engine = /** @type {import("@babylonjs/core/Engines/engine.js").Engine} */ (scene.getEngine());
  if (engine.isWebGPU || engine.webGLVersion < 2)
    throw new Error("lightkiln: the Babylon.js loader needs WebGL 2; use an Engine");
  const folder = await Folder.open(location);
  const [light, assets] = await Promise.all([
    new BakedLight(folder, deviceOf(engine), options).load(),
    folder
      .read(folder.manifest.scene, (bytes) => prepareScene(bytes, folder.manifest, options))
      .then((glb) => LoadAssetContainerAsync(glb, scene, { pluginExtension: ".glb" })),
  ]);
  /** @type {(material: PBRMaterial, page?: number) => void} */
  const illuminate = (material, page) => {
    const shading = light.shading(page, Boolean(material.bumpTexture));
    if (!shading || material.unlit || material.pluginManager?.getPlugin("Lightkiln")) return;
    new BakedLightPlugin(material, shading, light);
    // The bake has counted the scene's environment already.
    material.environmentIntensity = 0;
    material.markAsDirty(Constants.MATERIAL_AllDirtyFlag);
  };
  for (const material of assets.materials) {
    if (material instanceof PBRMaterial) illuminate(material, material.metadata?.gltf?.extras?.lightkiln_page);
  }
  for (const node of [...assets.transformNodes, ...assets.meshes]) {
    if (node.metadata?.gltf?.extras?.lightkiln_hidden) node.setEnabled(false);
  }
  assets.addAllToScene();

  const [root] = assets.meshes;
  const inverse = new Matrix();
  const follow = () => light.values.set(root.computeWorldMatrix().invertToRef(inverse).m);
  follow();
  const observers = [
    scene.onBeforeDrawPhaseObservable.add(follow),
    engine.onContextRestoredObservable.add(() => light.uploadAgain()),
  ];
  const disposeScene = () => {
    for (const observer of observers) observer.remove();
    assets.dispose();
  };
  return {
    ...light.toBake(disposeScene),
    root,
    assets,
    lightFromVolume(material) {
      light.requireVolume();
      if (!(material instanceof PBRMaterial)) throw new Error("lightkiln: only a PBRMaterial takes the volume's light");
      illuminate(material);
    },
  };
}

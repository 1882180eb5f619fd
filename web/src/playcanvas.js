// Loads a bake into PlayCanvas.
import * as pc from "playcanvas";
import { BakedLight } from "./core/bake.js";
import { Folder } from "./core/folder.js";
import { prepareScene } from "./core/scene.js";
import { glslDeclarations, glslShader, glslStationaryLight } from "./core/shader-glsl.js";
import { isFiltered, valuesOf } from "./core/texels.js";
import { canSample } from "./core/webgl.js";

/** @typedef {import("./core/folder.js").Json} Json */
/** @typedef {NonNullable<ReturnType<BakedLight<pc.Texture>["shading"]>>} Shading */

/** @type {Partial<Record<import("./core/texels.js").Storage, number[]>>} The format, and that with sRGB. */
const FORMATS = {
  rgba8: [pc.PIXELFORMAT_RGBA8, pc.PIXELFORMAT_SRGBA8],
  rgba8_signed: [pc.PIXELFORMAT_RGBA8S],
  r16f: [pc.PIXELFORMAT_R16F],
  rgba16f: [pc.PIXELFORMAT_RGBA16F],
  r32ui: [pc.PIXELFORMAT_R32U],
  rg32ui: [pc.PIXELFORMAT_RG32U],
  rgb9e5: [pc.PIXELFORMAT_RGB9E5],
  bc3: [pc.PIXELFORMAT_DXT5, pc.PIXELFORMAT_DXT5_SRGBA],
  bc6h: [pc.PIXELFORMAT_BC6UF],
  etc2: [pc.PIXELFORMAT_ETC2_RGB, pc.PIXELFORMAT_ETC2_SRGB],
  etc2_alpha: [pc.PIXELFORMAT_ETC2_RGBA, pc.PIXELFORMAT_ETC2_SRGBA],
  astc_4x4: [pc.PIXELFORMAT_ASTC_4x4, pc.PIXELFORMAT_ASTC_4x4_SRGB],
  astc_hdr_4x4: [pc.PIXELFORMAT_ASTC_4x4],
};

/**
 * Schlick's Fresnel term, which a rough surface has less of at a grazing angle.
 * @param {string} uv
 */
const addLight = (uv) => `
  mat4 lk = lk_shade(vPositionW, litArgs_worldNormal, dViewDirW, 1.0 - saturate(litArgs_gloss), ${uv});
  vec3 lk_fresnel = vec3(0.0);
  #ifdef LIT_SPECULAR
    vec3 lk_grazing = max(litArgs_specularity, saturate(litArgs_gloss) * saturate(50.0 * litArgs_specularity.g));
    lk_fresnel = mix(litArgs_specularity, lk_grazing, pow(1.0 - saturate(dot(dViewDirW, litArgs_worldNormal)), 5.0));
  #endif
  #ifdef LIT_AO
    lk[0] *= litArgs_ao;
  #endif
  vec3 lk_light = (lk[0].rgb + lk_stationary_light(lk, litArgs_worldNormal)) * (1.0 - lk_fresnel);
  #ifdef LIT_REFRACTION
    lk_light *= 1.0 - litArgs_transmission;
  #endif
  dDiffuseLight += lk_light;
  litArgs_emission += lk[1].rgb * lk_fresnel;
`;

/**
 * @param {pc.WebglGraphicsDevice} device
 * @returns {import("./core/bake.js").Device<pc.Texture>}
 */
const deviceOf = (device) => ({
  canSample: (storage) => storage in FORMATS && canSample(device.gl, storage),
  upload(texels) {
    const [width, height, depth] = texels.size;
    const values = valuesOf(texels);
    const layer = (/** @type {number} */ i) =>
      values.subarray((i * values.length) / depth, ((i + 1) * values.length) / depth);
    const filter = isFiltered(texels) ? pc.FILTER_LINEAR : pc.FILTER_NEAREST;
    return new pc.Texture(device, {
      name: "lightkiln",
      width,
      height,
      ...{ "2d": {}, array: { arrayLength: depth }, "3d": { volume: true, depth } }[texels.kind],
      format: FORMATS[texels.storage]?.[texels.srgb ? 1 : 0],
      levels: /** @type {any} */ ([
        texels.kind === "array" ? Array.from({ length: depth }, (_, i) => layer(i)) : values,
      ]),
      mipmaps: false,
      minFilter: filter,
      magFilter: filter,
      addressU: pc.ADDRESS_CLAMP_TO_EDGE,
      addressV: pc.ADDRESS_CLAMP_TO_EDGE,
      addressW: pc.ADDRESS_CLAMP_TO_EDGE,
    });
  },
  release: (texture) => texture.destroy(),
});

/** @type {(material: pc.StandardMaterial, shading: Shading, values: Float32Array, device: pc.GraphicsDevice) => void} */
function dress(material, { slots, plan }, values, device) {
  const chunks = material.getShaderChunks(pc.SHADERLANGUAGE_GLSL);
  const end = pc.ShaderChunks.get(device, pc.SHADERLANGUAGE_GLSL).get("endPS");
  chunks.set(
    "litUserDeclarationPS",
    (plan.page ? "centroid in vec2 lk_uv;\n" : "") +
      glslDeclarations(slots, values.length / 4) +
      glslShader(plan) +
      glslStationaryLight(plan.manifest),
  );
  chunks.set("endPS", addLight(plan.page ? "lk_uv" : "vec2(0.0)") + end);
  if (plan.page) {
    chunks.set("litUserDeclarationVS", "centroid out vec2 lk_uv;\n");
    // The passes for shadows and depth have no such UVs.
    chunks.set("litUserMainEndVS", "#ifdef UV1\nlk_uv = vertex_texCoord1;\n#endif\n");
  }
  material.shaderChunksVersion = "2.24";
  material.setParameter("lk_values[0]", values);
  // The bake has counted the scene's sky and ambient light already.
  Object.assign(material, { forceUv1: Boolean(plan.page), useSkybox: false, ambient: pc.Color.BLACK });
  material.update();
}

/**
 * @param {pc.AppBase} app
 * @param {Folder} folder
 * @param {import("../types/bake.js").BakeOptions} options
 */
async function loadScene(app, folder, options) {
  // PlayCanvas cannot mask one of its own lights, so the shader adds the stationary ones.
  const glb = await folder.read(folder.manifest.scene, (bytes) =>
    prepareScene(bytes, folder.manifest, { ...options, mobilities: ["movable"] }),
  );
  /** @type {Map<pc.StandardMaterial, number | undefined>} */
  const pages = new Map();
  const hooks = {
    material: {
      postprocess: (/** @type {Json} */ source, /** @type {pc.StandardMaterial} */ material) =>
        pages.set(material, source.extras?.lightkiln_page),
    },
    node: {
      postprocess: (/** @type {Json} */ source, /** @type {pc.GraphNode} */ node) =>
        (node.enabled = !source.extras?.lightkiln_hidden),
    },
    light: {
      postprocess: (/** @type {Json} */ source, /** @type {pc.Entity} */ entity) =>
        Object.assign(entity.light ?? {}, {
          enabled: true,
          color: new pc.Color(source.color).gamma(),
          // Its lamps fall off as 16 / (d x d + 1), and its light is irradiance / pi.
          intensity: source.intensity / Math.PI / (source.type === "directional" ? 1 : 16),
        }),
    },
  };
  const file = { url: new URL(folder.manifest.scene, folder.url).href, contents: glb.buffer };
  const asset = new pc.Asset("lightkiln", "container", file, undefined, /** @type {any} */ (hooks));
  await new Promise((resolve, reject) => {
    asset.once("load", resolve);
    asset.once("error", (/** @type {unknown} */ error) => reject(new Error(`${file.url}: ${error}`)));
    app.assets.add(asset);
    app.assets.load(asset);
  });
  return { asset, pages };
}

/** @type {typeof import("../types/playcanvas.js").loadBake} */
export async function loadBake(location, app, options = {}) {
  const device = /** @type {pc.WebglGraphicsDevice} */ (app.graphicsDevice);
  if (!device.isWebGL2) throw new Error("lightkiln: the PlayCanvas loader needs WebGL 2; ask for DEVICETYPE_WEBGL2");
  const folder = await Folder.open(location);
  const [light, { asset, pages }] = await Promise.all([
    new BakedLight(folder, deviceOf(device), options).load(),
    loadScene(app, folder, options),
  ]);
  /** @type {Map<pc.StandardMaterial, Shading>} */
  const dressed = new Map();
  /** @type {(shading: Shading, material: pc.StandardMaterial) => void} */
  const bind = ({ slots }, material) =>
    Object.entries(slots).forEach(([name, slot]) => material.setParameter(name, slot.value));
  /** @type {(page: number | undefined, material: pc.StandardMaterial) => void} */
  const illuminate = (page, material) => {
    const shading = light.shading(page, Boolean(material.normalMap));
    if (!shading || !material.useLighting) return;
    dress(material, shading, light.values, device);
    bind(shading, material);
    dressed.set(material, shading);
  };
  pages.forEach(illuminate);
  light.onChange = () => dressed.forEach(bind);

  const entity = new pc.Entity("lightkiln");
  // The container's own root may have a transform.
  entity.addChild(/** @type {pc.ContainerResource} */ (asset.resource).instantiateRenderEntity());
  const inverse = new pc.Mat4();
  const following = app.on("prerender", () => light.values.set(inverse.invert(entity.getWorldTransform()).data));
  const disposeScene = () => {
    following.off();
    entity.destroy();
    app.assets.remove(asset);
    asset.unload();
  };
  return {
    ...light.toBake(disposeScene),
    entity,
    asset,
    lightFromVolume(material) {
      light.requireVolume();
      illuminate(undefined, material);
    },
  };
}

// Loads a bake into three.js, for its WebGLRenderer.
import * as THREE from "three";
import { glslDeclarations, glslLightShare, glslShader } from "./core/shader-glsl.js";
import { canSample } from "./core/webgl.js";
import { loadThreeBake, toTexture } from "./three-common.js";

const PAGE_UV = `
  #ifndef USE_UV1
    attribute vec2 uv1;
  #endif
  centroid varying vec2 lk_uv;
`;

const TO_WORLD = `
  vec4 lk_to_world(vec3 in_view, float w) { return vec4((vec4(in_view, 0.0) * viewMatrix).xyz + cameraPosition * w, w); }
`;

/** @param {string} uv */
const shade = (uv) => `
  #ifdef STANDARD
    float lk_roughness = material.roughness;
  #else
    float lk_roughness = 1.0;
  #endif
  vec3 lk_eye = isOrthographic ? vec3(0.0, 0.0, 1.0) : vViewPosition;
  mat4 lk = lk_shade(lk_to_world(-vViewPosition, 1.0).xyz, lk_to_world(normal, 0.0).xyz, lk_to_world(lk_eye, 0.0).xyz, lk_roughness, ${uv});
`;

// In the place of the scene's environment, which the bake has counted already.
const ADD_LIGHT = `
  iblIrradiance = PI * lk[0].rgb;
  #ifdef STANDARD
    radiance = clearcoatRadiance = lk[1].rgb;
  #endif
`;

function maskedLights() {
  return THREE.ShaderChunk.lights_fragment_begin.replace(
    /get(?:Point|Spot|Directional)LightInfo\( (\w+),.*;/g,
    (call, light) => {
      const place = light === "directionalLight" ? `${light}.direction, 0.0` : `${light}.position, 1.0`;
      return `${call}\ndirectLight.color *= lk_light_share(lk, lk_to_world(${place}));`;
    },
  );
}

/**
 * @param {THREE.Material} material
 * @param {import("./three-common.js").Shading} shading
 * @param {import("./three-common.js").Light} light
 */
export function dress(material, { slots, plan }, light) {
  const source =
    glslDeclarations(slots, light.values.length / 4) + glslShader(plan) + glslLightShare(plan.manifest) + TO_WORLD;
  material.customProgramCacheKey = () => source;
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, slots, { lk_values: { value: light.values } });
    if (plan.page) shader.vertexShader = shader.vertexShader.replace("void main() {", `${PAGE_UV}$&\nlk_uv = uv1;`);
    shader.fragmentShader = shader.fragmentShader
      .replace("void main() {", `${plan.page ? "centroid varying vec2 lk_uv;\n" : ""}${source}$&`)
      .replace("#include <lights_fragment_begin>", shade(plan.page ? "lk_uv" : "vec2(0.0)") + maskedLights())
      .replace("#include <lights_fragment_maps>", `$&${ADD_LIGHT}`);
  };
  material.needsUpdate = true;
}

/**
 * @param {WebGL2RenderingContext} [gl] Without one, nothing compressed is loaded.
 * @returns {import("./core/bake.js").Device<THREE.Texture>}
 */
export const webGlDevice = (gl) => ({
  canSample: (storage) => gl !== undefined && canSample(gl, storage),
  upload: toTexture,
  release: (texture) => texture.dispose(),
});

/** @type {typeof import("../types/three.js").loadBake} */
export async function loadBake(folder, renderer, options = {}) {
  if (!(renderer instanceof THREE.WebGLRenderer))
    throw new Error(
      'lightkiln: give loadBake() a WebGLRenderer; for a WebGPURenderer, import it from "lightkiln/three/webgpu"',
    );
  return loadThreeBake(
    folder,
    webGlDevice(/** @type {WebGL2RenderingContext} */ (renderer.getContext())),
    options,
    dress,
  );
}

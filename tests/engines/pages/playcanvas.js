import { loadBake } from "lightkiln/playcanvas";
import * as pc from "playcanvas";
import { canvas, change, ENGINES_SKY, PLACE } from "./common.js";

const app = new pc.Application(canvas, { graphicsDeviceOptions: { antialias: false } });
app.autoRender = false;
app.scene.ambientLight.set(ENGINES_SKY, ENGINES_SKY, ENGINES_SKY);
app.start();

// PlayCanvas takes a power of 2.2 for sRGB, both ways. Its textures' samplers and the reference use the true curve.
const chunks = pc.ShaderChunks.get(app.graphicsDevice, pc.SHADERLANGUAGE_GLSL);
const TO_SRGB =
  "gl_FragColor.rgb = mix(gl_FragColor.rgb * 12.92, 1.055 * pow(gl_FragColor.rgb, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, gl_FragColor.rgb));";
chunks.set("endPS", chunks.get("endPS").replace(/gl_FragColor.rgb = gammaCorrectOutput.*;/, TO_SRGB));

function render() {
  app.renderNextFrame = true;
  return new Promise((resolve) => app.once("postrender", () => queueMicrotask(() => resolve(canvas.toDataURL()))));
}

export async function draw(shot) {
  const bake = await loadBake(shot.bake, app, shot.options);
  const camera = new pc.Entity();
  const clearColor = new pc.Color((bake.skyColor ?? [0, 0, 0]).map((light) => light * shot.exposure)).gamma();
  camera.addComponent("camera", {
    fov: shot.fov,
    nearClip: 0.05,
    farClip: 100,
    clearColor,
    toneMapping: pc.TONEMAP_LINEAR,
  });
  camera.setPosition(...shot.eye);
  camera.lookAt(...shot.target);
  bake.entity.addChild(camera);
  bake.entity.setLocalPosition(...PLACE.position);
  bake.entity.setLocalEulerAngles(0, PLACE.yaw * pc.math.RAD_TO_DEG, 0);
  app.root.addChild(bake.entity);
  app.scene.exposure = shot.exposure;
  await render();

  await change(bake, shot);
  if (shot.move) bake.entity.findByName(shot.move.node).setLocalPosition(...shot.move.to);
  const picture = await render();
  bake.dispose();
  return picture;
}

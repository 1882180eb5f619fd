import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { RawCubeTexture } from "@babylonjs/core/Materials/Textures/rawCubeTexture.js";
import { Color3, Color4, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.js";
import { Scene } from "@babylonjs/core/scene.js";
import { loadBake } from "lightkiln/babylon";
import { canvas, change, PLACE } from "./common.js";

// Otherwise it takes a power of 2.2 for sRGB.
const engine = new Engine(canvas, false, { useExactSrgbConversions: true });

export async function draw(shot) {
  const scene = new Scene(engine);
  const bake = await loadBake(shot.bake, scene, shot.options);
  bake.root.position.fromArray(PLACE.position);
  bake.root.rotationQuaternion = Quaternion.FromEulerAngles(0, PLACE.yaw, 0);
  const [eye, target] = [shot.eye, shot.target].map((at) =>
    Vector3.TransformCoordinates(Vector3.FromArray(at), bake.root.computeWorldMatrix(true)),
  );
  scene.activeCamera = Object.assign(new FreeCamera("", eye, scene), {
    fov: (shot.fov * Math.PI) / 180,
    minZ: 0.05,
    maxZ: 100,
  });
  scene.activeCamera.setTarget(target);
  scene.clearColor = Color4.FromColor3(
    Color3.FromArray(bake.skyColor ?? [0, 0, 0])
      .scale(shot.exposure)
      .toGammaSpace(true),
  );
  scene.imageProcessingConfiguration.exposure = shot.exposure;
  if (shot.bake === "furnace")
    scene.environmentTexture = new RawCubeTexture(scene, Array(6).fill(new Uint8Array(4 * 16).fill(255)), 4);
  await scene.whenReadyAsync();
  scene.render();

  await change(bake, shot);
  if (shot.move) scene.getNodeByName(shot.move.node).position.fromArray(shot.move.to);
  await scene.whenReadyAsync();
  scene.render();
  const picture = canvas.toDataURL();
  bake.dispose();
  scene.dispose();
  return picture;
}

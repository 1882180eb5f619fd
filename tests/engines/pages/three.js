import * as THREE from "three";
import { canvas, change, ENGINES_SKY, nextFrame, PLACE } from "./common.js";

export function makeCamera(shot) {
  const camera = new THREE.PerspectiveCamera(shot.fov, canvas.width / canvas.height, 0.05, 100);
  camera.position.fromArray(shot.eye);
  camera.lookAt(...shot.target);
  return camera;
}

export async function drawWith(renderer, loadBake, shot) {
  const bake = await loadBake(shot.bake, renderer, shot.options);
  const camera = makeCamera(shot);
  const scene = new THREE.Scene().add(bake.scene.add(camera));
  bake.scene.position.fromArray(PLACE.position);
  bake.scene.rotation.y = PLACE.yaw;
  // As a mesh, since a background colour escapes the exposure.
  const color = new THREE.Color().fromArray(bake.skyColor ?? [0, 0, 0]);
  scene.add(
    new THREE.Mesh(new THREE.BoxGeometry(99, 99, 99), new THREE.MeshBasicMaterial({ color, side: THREE.BackSide })),
  );
  if (shot.bake === "furnace") {
    const halves = new Uint16Array(4 * 64 * 32).fill(THREE.DataUtils.toHalfFloat(ENGINES_SKY));
    scene.environment = new THREE.DataTexture(
      halves,
      64,
      32,
      THREE.RGBAFormat,
      THREE.HalfFloatType,
      THREE.EquirectangularReflectionMapping,
    );
    scene.environment.needsUpdate = true;
  }
  renderer.toneMapping = THREE.LinearToneMapping;
  renderer.toneMappingExposure = shot.exposure;
  renderer.render(scene, camera);

  await change(bake, shot);
  if (shot.move) bake.scene.getObjectByName(shot.move.node).position.fromArray(shot.move.to);
  await nextFrame();
  renderer.render(scene, camera);
  const picture = canvas.toDataURL();
  bake.dispose();
  return picture;
}

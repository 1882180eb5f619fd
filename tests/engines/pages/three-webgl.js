import { loadBake } from "lightkiln/three";
import * as THREE from "three";
import { LightProbeGridWebGL } from "three/addons/lighting/LightProbeGridWebGL.js";
import { read } from "three/addons/libs/ktx-parse.module.js";
import { canvas } from "./common.js";
import { drawWith, makeCamera } from "./three.js";

const renderer = new THREE.WebGLRenderer({ canvas });

/** As docs/three.md has it. */
async function loadGrid(folder) {
  const { file, bounds, resolution } = (await (await fetch(`${folder}/manifest.json`)).json()).volume.exports.three;
  const ktx = read(new Uint8Array(await (await fetch(`${folder}/${file}`)).arrayBuffer()));
  const box = new THREE.Box3().setFromArray(bounds);
  const grid = new LightProbeGridWebGL(...box.getSize(new THREE.Vector3()), ...resolution);
  box.getCenter(grid.position);
  grid.updateBoundingBox();
  grid.texture = new THREE.Data3DTexture(
    new Float32Array(ktx.levels[0].levelData.slice().buffer),
    ktx.pixelWidth,
    ktx.pixelHeight,
    ktx.pixelDepth,
  );
  Object.assign(grid.texture, {
    type: THREE.FloatType,
    minFilter: THREE.LinearFilter,
    magFilter: THREE.LinearFilter,
    needsUpdate: true,
  });
  return grid;
}

export async function draw(shot) {
  if (!shot.grid) return drawWith(renderer, loadBake, shot);
  const panel = new THREE.Mesh(
    new THREE.PlaneGeometry().rotateY(Math.PI / 2).translate(...shot.target),
    new THREE.MeshLambertMaterial(),
  );
  renderer.toneMappingExposure = shot.exposure;
  renderer.render(new THREE.Scene().add(panel, await loadGrid(shot.bake)), makeCamera(shot));
  return canvas.toDataURL();
}

// The example page. Its query takes bake=FOLDER, exposure=N, and ball=X,Y,Z,RADIUS.
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { loadBake } from "./lightkiln.js";

const query = new URLSearchParams(location.search);
const hint = /** @type {HTMLElement} */ (document.getElementById("hint"));
const bake = await loadBake(query.get("bake") ?? "../out", { diffuseOnly: true }).catch((error) => {
  hint.textContent = `${error.message}. Bake a scene into out/, or name its folder with ?bake=`;
  throw error;
});

const renderer = new THREE.WebGLRenderer({ antialias: true });
renderer.toneMapping = THREE.NeutralToneMapping;
renderer.toneMappingExposure = Number(query.get("exposure") ?? bake.exposure);
renderer.setPixelRatio(devicePixelRatio);
document.body.append(renderer.domElement);
const scene = new THREE.Scene().add(bake.scene);
const bounds = new THREE.Box3().setFromObject(bake.scene).getBoundingSphere(new THREE.Sphere());

const camera = new THREE.PerspectiveCamera(50, 1, bounds.radius / 1000, bounds.radius * 20);
const controls = new OrbitControls(camera, renderer.domElement);
const [own] = bake.cameras;
if (own instanceof THREE.PerspectiveCamera) {
  camera.fov = own.fov;
  own.getWorldPosition(camera.position);
  controls.target
    .copy(camera.position)
    .addScaledVector(own.getWorldDirection(new THREE.Vector3()), Math.min(bounds.radius, 3));
} else {
  camera.position.copy(bounds.center).addScaledVector(new THREE.Vector3(1, 1, 1.6), bounds.radius);
  controls.target.copy(bounds.center);
}
controls.update();

// A scene's background colour would escape the tone mapping.
const sky = new THREE.Mesh(
  new THREE.BoxGeometry(),
  new THREE.MeshBasicMaterial({ color: bake.skyColor ?? 0, side: THREE.BackSide }),
);
sky.scale.setScalar(bounds.radius * 20);
scene.add(sky);

const [x, y, z, radius] = query.get("ball")?.split(",").map(Number) ?? [
  ...controls.target,
  controls.getDistance() / 15,
];
const ball = new THREE.Mesh(new THREE.SphereGeometry(radius, 48, 24), new THREE.MeshLambertMaterial());
ball.position.set(x, y, z);
bake.lightFromVolume?.(ball.material);
scene.add(ball);

function draw() {
  renderer.setSize(innerWidth, innerHeight);
  camera.aspect = innerWidth / innerHeight;
  camera.updateProjectionMatrix();
  sky.position.copy(camera.position);
  renderer.render(scene, camera);
  document.body.dataset.ball = ball.position.toArray().join();
}

/** @type {Record<string, [number, number, number]>} Right, up and back, as the camera stands. */
const STEPS = {
  KeyD: [1, 0, 0],
  KeyA: [-1, 0, 0],
  KeyE: [0, 1, 0],
  KeyQ: [0, -1, 0],
  KeyS: [0, 0, 1],
  KeyW: [0, 0, -1],
};
addEventListener("keydown", (event) => {
  if (event.key === "+" || event.key === "-") renderer.toneMappingExposure *= event.key === "+" ? 1.25 : 0.8;
  const step = new THREE.Vector3(...(STEPS[event.code] ?? []));
  ball.position.addScaledVector(step.applyAxisAngle(camera.up, controls.getAzimuthalAngle()), radius / 2);
  draw();
});
addEventListener("resize", draw);
controls.addEventListener("change", draw);
draw();

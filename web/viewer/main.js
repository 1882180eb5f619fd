// The page of `lightkiln view`. Its query takes exposure=N, in place of the automatic one.
import { Folder } from "../src/core/folder.js";
import { Camera } from "./camera.js";
import { Controls } from "./controls.js";
import { readScene } from "./meshes.js";
import { Reference } from "./reference.js";
import { Renderer } from "./renderer.js";
import { VIEWS } from "./shaders.js";

/** In metres a second, where the scene is large enough. */
const WALKING_PACE = 2;

const element = (/** @type {string} */ id) => /** @type {any} */ (document.getElementById(id));
const tell = (/** @type {string} */ status) => void (element("status").textContent = status);

async function fetchScene() {
  const response = await fetch("/scene");
  if (!response.ok) throw new Error(await response.text());
  return readScene(new Uint8Array(await response.arrayBuffer()));
}

/** @type {(name: string, onInput: (tint: import("../types/bake.js").Rgb) => void) => void} */
function addGroup(name, onInput) {
  const row = element("group").content.firstElementChild.cloneNode(true);
  const [label, slider, picker] = row.children;
  label.textContent = label.title = slider.ariaLabel = name;
  const channel = (/** @type {number} */ at) =>
    slider.value * (parseInt(picker.value.slice(at, at + 2), 16) / 255) ** 2.2;
  row.addEventListener("input", () => onInput([channel(1), channel(3), channel(5)]));
  element("groups").append(row);
}

async function start() {
  const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));
  const [folder, source] = await Promise.all([Folder.open("/bake/"), fetchScene()]);
  const renderer = await Renderer.create(canvas, folder, source);
  const { cameras, bounds } = source.scene;
  const startExposure = Number(new URLSearchParams(location.search).get("exposure") ?? source.scene.exposure);
  const pace = Math.min(
    WALKING_PACE,
    Math.hypot(bounds[3] - bounds[0], bounds[4] - bounds[1], bounds[5] - bounds[2]) / 3,
  );
  const reference = new Reference(element("reference"), tell);
  const camera = new Camera();
  camera.take(cameras[0]);

  /** @type {number | null} When the frame that is due was asked for. */
  let askedAt = null;
  const redraw = () => {
    if (askedAt === null) requestAnimationFrame(draw);
    askedAt ??= performance.now();
  };
  const controls = new Controls(canvas, camera, pace, redraw);
  function draw() {
    const isMoving = controls.advance(Math.min((performance.now() - (askedAt ?? 0)) / 1000, 0.1));
    askedAt = null;
    if (isMoving) redraw();
    const view = element("view").value;
    const exposure = startExposure * 2 ** element("exposure").value;
    const size = {
      width: Math.round(innerWidth * devicePixelRatio),
      height: Math.round(innerHeight * devicePixelRatio),
    };
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    renderer.draw({ camera, view, exposure, near: pace / 50, ball: controls.ball && [...controls.ball, pace / 10] });
    reference.hide();
    if (view === "reference") reference.show(camera, exposure);
    tell(`At ${camera.eye.map((at) => at.toFixed(2)).join(", ")}`);
  }

  const hasVolume = Boolean(folder.manifest.volume);
  element("view").append(...VIEWS.filter((name) => hasVolume || name !== "probes").map((name) => new Option(name)));
  element("camera").append(...cameras.map((/** @type {{name: string}} */ own) => new Option(own.name || "automatic")));
  element("camera").addEventListener("input", () => camera.take(cameras[element("camera").selectedIndex]));
  element("ball").disabled = !hasVolume;
  element("ball").addEventListener("input", () => controls.showBall(element("ball").checked));
  const bake = renderer.light.toBake(() => {});
  for (const name of bake.groups) addGroup(name, (tint) => bake.setGroup(name, tint));
  addEventListener("input", redraw);
  addEventListener("resize", redraw);
  draw();
}

start().catch((error) => {
  tell(error.message);
  throw error;
});

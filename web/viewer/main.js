// The page of `lightkiln view`. Its query takes exposure=N, in place of the automatic one.
import { Camera } from "./camera.js";
import { Controls } from "./controls.js";
import { Reference } from "./reference.js";
import { followFolder, release } from "./results.js";
import { VIEWS } from "./shaders.js";

/** @typedef {import("./results.js").Result} Result */
/** @typedef {import("../types/bake.js").Rgb} Rgb */

/** In metres a second, where the scene is large enough. */
const WALKING_PACE = 2;

const element = (/** @type {string} */ id) => /** @type {any} */ (document.getElementById(id));
const tell = (/** @type {string} */ status) => void (element("status").textContent = status);

/** @type {(id: string, names: string[]) => void} The choice stays if it is still there. */
function offer(id, names) {
  const chosen = element(id).value;
  element(id).replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
}

/** @param {string} name */
function makeGroupRow(name) {
  const row = element("group").content.firstElementChild.cloneNode(true);
  const [label, slider] = row.children;
  label.textContent = label.title = slider.ariaLabel = name;
  return row;
}

/** @type {(row: any) => Rgb} */
function tintOf({ children: [, slider, picker] }) {
  const channel = (/** @type {number} */ at) =>
    slider.value * (parseInt(picker.value.slice(at, at + 2), 16) / 255) ** 2.2;
  return [channel(1), channel(3), channel(5)];
}

/** What the user has set, which lasts from one bake to the next. */
class Viewer {
  /** @type {number | null} When the frame that is due was asked for. */
  #askedAt = null;
  /** @type {Map<string, HTMLElement>} */
  #groupRows = new Map();
  camera = new Camera();
  reference = new Reference(element("reference"), tell);

  /** @param {Result} first */
  constructor(first) {
    const { cameras, bounds, exposure } = first.scene;
    this.result = first;
    this.exposure = Number(new URLSearchParams(location.search).get("exposure") ?? exposure);
    this.pace = Math.min(WALKING_PACE, Math.hypot(...[0, 1, 2].map((axis) => bounds[3 + axis] - bounds[axis])) / 3);
    this.controls = new Controls(element("stage"), this.camera, this.pace, this.redraw);
    this.camera.take(cameras[0]);
    element("camera").addEventListener("input", () =>
      this.camera.take(this.result.scene.cameras[element("camera").selectedIndex]),
    );
    element("ball").addEventListener("input", () => this.controls.showBall(element("ball").checked));
    addEventListener("input", this.redraw);
    addEventListener("resize", this.redraw);
  }

  /** @param {Result} result */
  show(result) {
    if (result !== this.result) release(this.result.canvas);
    this.result = result;
    const { light } = result.renderer;
    const hasVolume = Boolean(light.manifest.volume);
    offer(
      "view",
      VIEWS.filter((name) => hasVolume || name !== "probes"),
    );
    offer(
      "camera",
      result.scene.cameras.map((/** @type {{name: string}} */ own) => own.name || "automatic"),
    );
    element("ball").disabled = !hasVolume;
    if (!hasVolume) this.controls.showBall((element("ball").checked = false));

    const bake = light.toBake(() => {});
    const rows = bake.groups.map((name) => {
      const row = this.#groupRows.get(name) ?? makeGroupRow(name);
      this.#groupRows.set(name, row);
      (row.oninput = () => bake.setGroup(name, tintOf(row)))();
      return row;
    });
    element("groups").replaceChildren(...rows);
    element("stage").replaceChildren(result.canvas);
    this.#draw();
  }

  redraw = () => {
    if (this.#askedAt === null) requestAnimationFrame(() => this.#advance());
    this.#askedAt ??= performance.now();
  };

  #advance() {
    const isMoving = this.controls.advance(Math.min((performance.now() - (this.#askedAt ?? 0)) / 1000, 0.1));
    this.#askedAt = null;
    if (isMoving) this.redraw();
    this.#draw();
  }

  #draw() {
    const { camera, controls, pace, reference } = this;
    const { canvas, renderer } = this.result;
    const view = element("view").value;
    const exposure = this.exposure * 2 ** element("exposure").value;
    const size = {
      width: Math.round(innerWidth * devicePixelRatio),
      height: Math.round(innerHeight * devicePixelRatio),
    };
    if (canvas.width !== size.width || canvas.height !== size.height) Object.assign(canvas, size);
    renderer.draw({ camera, view, exposure, near: pace / 50, ball: controls.ball && [...controls.ball, pace / 10] });
    reference.hide();
    if (view === "reference") reference.show(camera, exposure);
    tell(
      `At ${camera.eye.map((at) => at.toFixed(2)).join(", ")}${renderer.light.manifest.rough ? "; rough light" : ""}`,
    );
  }
}

/** @type {Viewer | undefined} */
let viewer;
followFolder((result) => (viewer ??= new Viewer(result)).show(result), tell);

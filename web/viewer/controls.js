// The keys and the mouse, which move the camera and the ball.

/** @type {Record<string, number[]>} Right, up and back. */
const WALKING = {
  KeyD: [1, 0, 0],
  KeyA: [-1, 0, 0],
  KeyE: [0, 1, 0],
  KeyQ: [0, -1, 0],
  KeyS: [0, 0, 1],
  KeyW: [0, 0, -1],
};
/** @type {Record<string, number[]>} */
const ROLLING = {
  ArrowRight: [1, 0, 0],
  ArrowLeft: [-1, 0, 0],
  PageUp: [0, 1, 0],
  PageDown: [0, -1, 0],
  ArrowDown: [0, 0, 1],
  ArrowUp: [0, 0, -1],
};
const HURRY = 4;

export class Controls {
  /** @type {Set<string>} */
  #held = new Set();
  /** @type {number[] | null} Its centre, if it is shown. */
  ball = null;

  /**
   * @param {HTMLElement} stage It holds the picture.
   * @param {import("./camera.js").Camera} camera
   * @param {number} pace In metres a second.
   * @param {() => void} onChange
   */
  constructor(stage, camera, pace, onChange) {
    this.camera = camera;
    this.pace = pace;
    /** @type {<Name extends keyof HTMLElementEventMap>(target: EventTarget, name: Name, handle: (event: HTMLElementEventMap[Name]) => unknown) => void} */
    const on = (target, name, handle) =>
      target.addEventListener(name, (event) => handle(/** @type {any} */ (event)) && onChange());
    on(window, "keydown", (event) => {
      const isOurs = event.code in WALKING || (event.code in ROLLING && this.ball);
      if (event.ctrlKey || event.metaKey || event.altKey) return false;
      if (isOurs) event.preventDefault();
      return (isOurs || event.key === "Shift") && this.#held.add(event.code);
    });
    on(window, "keyup", (event) => void this.#held.delete(event.code));
    on(window, "blur", () => this.#held.clear());
    on(stage, "contextmenu", (event) => event.preventDefault());
    on(stage, "pointerdown", (event) => stage.setPointerCapture(event.pointerId));
    on(stage, "pointermove", ({ buttons, movementX, movementY }) => {
      const [across, down] = [movementX, movementY].map((pixels) => (pixels * camera.fov) / stage.clientHeight);
      if (buttons === 1) camera.turn(-across, -down);
      if (buttons === 2 && this.ball) {
        const distance = Math.hypot(...this.ball.map((at, i) => at - camera.eye[i]));
        this.ball = camera.moved(this.ball, [across * distance, -down * distance, 0]);
      }
      return buttons;
    });
    on(
      stage,
      "wheel",
      (event) => (camera.eye = camera.moved(camera.eye, [0, 0, (Math.sign(event.deltaY) * pace) / 6])),
    );
  }

  /** @param {boolean} isShown It appears a little way ahead. */
  showBall(isShown) {
    this.ball = isShown ? this.camera.moved(this.camera.eye, [0, 0, -this.pace]) : null;
  }

  /**
   * Returns whether any key is held.
   * @param {number} seconds
   */
  advance(seconds) {
    const reach = seconds * this.pace * (this.#held.has("ShiftLeft") || this.#held.has("ShiftRight") ? HURRY : 1);
    for (const code of this.#held) {
      if (code in WALKING)
        this.camera.eye = this.camera.moved(
          this.camera.eye,
          WALKING[code].map((share) => share * reach),
          0,
        );
      if (code in ROLLING && this.ball)
        this.ball = this.camera.moved(
          this.ball,
          ROLLING[code].map((share) => (share * reach) / 2),
          0,
        );
    }
    return this.#held.size > 0;
  }
}

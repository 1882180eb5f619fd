// The path-traced picture, which the server draws once the camera rests, and then again with more samples.

/** Samples for a pixel, and the picture's width. */
const ROUNDS = [
  [16, 320],
  [64, 640],
  [512, 640],
];
const REST_MILLISECONDS = 250;

export class Reference {
  #turn = 0;
  #drawing = Promise.resolve();

  /**
   * @param {HTMLImageElement} image
   * @param {(status: string) => void} tell
   */
  constructor(image, tell) {
    this.image = image;
    this.tell = tell;
  }

  hide() {
    this.image.hidden = true;
    ++this.#turn;
  }

  /** @type {(camera: import("./camera.js").Camera, exposure: number) => void} */
  show(camera, exposure) {
    const turn = this.#turn;
    const view = {
      eye: camera.eye,
      target: camera.moved(camera.eye, [0, 0, -1]),
      fov: (camera.fov * 180) / Math.PI,
      exposure,
    };
    const draw = async () => {
      for (const [samples, width] of ROUNDS) {
        if (turn !== this.#turn) return;
        const size = { samples, width, height: Math.ceil((width * innerHeight) / innerWidth) };
        // Another element, so that the last picture stays until this one has come.
        const next = Object.assign(new Image(), { id: this.image.id, alt: this.image.alt });
        next.src = `/reference.png?${new URLSearchParams(/** @type {any} */ ({ ...view, ...size }))}`;
        await next.decode();
        if (turn !== this.#turn) return;
        this.image.replaceWith((this.image = next));
        this.tell(`Reference: ${samples} samples`);
      }
    };
    const fail = () => this.tell("The reference cannot be drawn; is lightkiln view still running?");
    setTimeout(() => (this.#drawing = this.#drawing.then(draw).catch(fail)), REST_MILLISECONDS);
  }
}

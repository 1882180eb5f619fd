// A camera that stays upright.

/** @type {(a: number[], b: number[], factor: number) => number[]} */
const addScaled = (a, b, factor) => a.map((value, i) => value + b[i] * factor);

export class Camera {
  eye = [0, 0, 0];
  yaw = 0;
  pitch = 0;
  /** Vertical, in radians. */
  fov = 1;

  /** @param {{eye: number[], direction: number[], fov: number}} place */
  take({ eye, direction: [x, y, z], fov }) {
    Object.assign(this, { eye, fov, yaw: Math.atan2(-x, -z), pitch: Math.atan2(y, Math.hypot(x, z)) });
  }

  /** @type {(yaw: number, pitch: number) => void} */
  turn(yaw, pitch) {
    this.yaw += yaw;
    this.pitch = Math.min(Math.max(this.pitch + pitch, -Math.PI / 2), Math.PI / 2);
  }

  /** Right, up and back. */
  axes(pitch = this.pitch) {
    const [sine, cosine, rise, run] = [Math.sin(this.yaw), Math.cos(this.yaw), Math.sin(pitch), Math.cos(pitch)];
    return [
      [cosine, 0, -sine],
      [sine * rise, run, cosine * rise],
      [sine * run, -rise, cosine * run],
    ];
  }

  /** @type {(from: number[], step: number[], pitch?: number) => number[]} A step along its own axes. */
  moved(from, step, pitch) {
    return this.axes(pitch).reduce((sum, axis, i) => addScaled(sum, axis, step[i]), from);
  }
}

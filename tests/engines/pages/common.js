// What each engine's page does alike. Its draw(shot) returns the picture as a data URL.
export const canvas = document.querySelector("canvas");

/** Every bake is turned and moved, as a level of a game may be. */
export const PLACE = { position: [3, 1, -2], yaw: 0.7 };

/** Radiance that no surface may show, since the bake has its own sky. */
export const ENGINES_SKY = 5;

/** After a first frame, so that it tests a change while running. */
export async function change(bake, shot) {
  for (const [name, tint] of Object.entries(shot.groups ?? {})) bake.setGroup(name, tint);
  if (shot.chunks) await bake.streamAround({ x: 0, y: 100, z: 0 }, 1);
}

export const nextFrame = () => new Promise(requestAnimationFrame);

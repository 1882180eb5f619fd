// Puts the scene that the server sends, a ball and the volume's probes on the device.
import { toText, viewOf } from "../src/core/folder.js";
import { texelIndex, tileCorner } from "../src/core/volume.js";

/** @typedef {import("../src/core/folder.js").Json} Json */
/** @typedef {{array: WebGLVertexArrayObject, count: number, material: Json, uniforms: import("./program.js").Uniforms}} Mesh */

const TEXTURES = ["color_texture", "emission_texture", "transmission_texture"];
/** Of each level's spheres, in finest cells. */
const PROBE_RADII = [0.09, 0.2, 0.5];

/** @param {Uint8Array} file See src/render/viewer_scene.hpp. */
export function readScene(file) {
  const start = 4 + viewOf(file).getUint32(0, true);
  /** @type {Json} */
  const scene = JSON.parse(toText(file.subarray(4, start)));
  return {
    scene,
    bytesOf: (/** @type {number[]} */ [offset, length] = [0, 0]) =>
      file.subarray(start + offset, start + offset + length),
  };
}

/** @type {(gl: WebGL2RenderingContext, location: number, width: number, values?: ArrayBufferView) => void} */
function setAttribute(gl, location, width, values) {
  if (!values?.byteLength) return;
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
  gl.enableVertexAttribArray(location);
  gl.vertexAttribPointer(location, width, gl.FLOAT, false, 0, 0);
}

/** @type {(gl: WebGL2RenderingContext, attributes: (ArrayBufferView | undefined)[], triangles: ArrayBufferView) => Pick<Mesh, "array" | "count">} */
function makeArray(gl, attributes, triangles) {
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  attributes.forEach((values, location) => setAttribute(gl, location, [3, 3, 4][location] ?? 2, values));
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, triangles, gl.STATIC_DRAW);
  return { array, count: triangles.byteLength / 4 };
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {ReturnType<typeof readScene>} source
 * @returns {{meshes: Mesh[], ball: Mesh}}
 */
export function uploadMeshes(gl, { scene, bytesOf }) {
  /** @type {Map<string, WebGLTexture>} */
  const textures = new Map();
  /** @type {(use: Json | null, isColor: boolean) => WebGLTexture | undefined} */
  const textureOf = (use, isColor) => {
    const key = JSON.stringify([use?.image, use?.wrap, use?.nearest, isColor]);
    if (textures.has(key)) return textures.get(key);
    const { width = 1, height = 1, pixels } = scene.images[use?.image] ?? {};
    gl.bindTexture(gl.TEXTURE_2D, textures.set(key, gl.createTexture()).get(key) ?? null);
    const codes = use ? bytesOf(pixels) : new Uint8Array(4).fill(255);
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      isColor ? gl.SRGB8_ALPHA8 : gl.RGBA8,
      width,
      height,
      0,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      codes,
    );
    gl.generateMipmap(gl.TEXTURE_2D);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, use?.nearest ? gl.NEAREST : gl.LINEAR);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    const anisotropy = gl.getExtension("EXT_texture_filter_anisotropic");
    if (anisotropy && use && !use.nearest) gl.texParameterf(gl.TEXTURE_2D, anisotropy.TEXTURE_MAX_ANISOTROPY_EXT, 8);
    [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T].forEach((name, axis) =>
      gl.texParameteri(gl.TEXTURE_2D, name, [gl.REPEAT, gl.CLAMP_TO_EDGE, gl.MIRRORED_REPEAT][use?.wrap[axis] ?? 0]),
    );
    return textures.get(key);
  };
  const dress = (/** @type {Json} */ material) => ({
    material,
    uniforms: {
      ...material,
      ...Object.fromEntries(TEXTURES.map((name) => [name, textureOf(material[name], name !== "transmission_texture")])),
      uv_transforms: TEXTURES.flatMap((name) => material[name]?.transform ?? [1, 0, 0, 1, 0, 0]),
    },
  });
  // For a mesh without colours.
  gl.vertexAttrib4f(2, 1, 1, 1, 1);

  const meshes = scene.meshes.map((/** @type {Json} */ mesh) => {
    const material = scene.materials[mesh.material];
    const sets = [1, ...TEXTURES.map((name) => material[name]?.set)].map((set) => mesh.uv_sets[set]);
    return {
      ...makeArray(gl, [mesh.positions, mesh.normals, mesh.colors, ...sets].map(bytesOf), bytesOf(mesh.triangles)),
      ...dress(material),
    };
  });
  const white = { color: [0.8, 0.8, 0.8, 1], emission: [0, 0, 0], transmission: 0, cutoff: 0, blends: false };
  return { meshes, ball: { ...makeBall(gl), ...dress(white) } };
}

/** @param {WebGL2RenderingContext} gl */
function makeBall(gl) {
  const [rings, sides] = [24, 48];
  const points = [];
  const triangles = [];
  for (let ring = 0; ring <= rings; ++ring) {
    for (let side = 0; side < sides; ++side) {
      const [down, round] = [(Math.PI * ring) / rings, (2 * Math.PI * side) / sides];
      points.push(Math.sin(down) * Math.cos(round), Math.cos(down), Math.sin(down) * Math.sin(round));
      const [here, next] = [ring * sides + side, ring * sides + ((side + 1) % sides)];
      if (ring < rings) triangles.push(here, next, next + sides, here, next + sides, here + sides);
    }
  }
  return makeArray(gl, [new Float32Array(points), new Float32Array(points)], new Uint32Array(triangles));
}

/**
 * A sphere, a texel and a level for each open probe.
 * @param {WebGL2RenderingContext} gl
 * @param {import("../src/core/bake.js").BakedLight<WebGLTexture>} light
 */
export function uploadProbes(gl, light) {
  const { origin, cell, extent } = light.manifest.volume;
  const { size, buffer } = /** @type {any} */ (light.shading(undefined, false)).slots.lk_placement.texels;
  const placement = { size, values: new Uint32Array(buffer) };
  /** @type {number[][]} */
  const [spheres, texels] = [[], []];
  light.residentParts
    .flatMap((part) => part.bricks)
    .forEach((brick, slot) => {
      const level = Math.log2(brick[3]) / 2;
      const first = tileCorner(slot, [5, 5, 5], size);
      for (let i = 0; i < 125; ++i) {
        const point = tileCorner(i, [1, 1, 1], [5, 5, 5]);
        const [x, y, z] = point.map((own, axis) => first[axis] + own);
        const word = placement.values[2 * texelIndex(placement, x, y, z)];
        const lattice = point.map((own, axis) => 4 * brick[axis] + own * brick[3]);
        if (word >>> 24 !== 0 || lattice.some((own, axis) => own > extent[axis])) continue;
        const offset = (/** @type {number} */ axis) => (((word << (24 - 8 * axis)) >> 24) * brick[3]) / 127;
        spheres.push(
          ...lattice.map((own, axis) => origin[axis] + (own + offset(axis)) * cell),
          PROBE_RADII[level] * cell,
        );
        texels.push(x, y, z, level);
      }
    });
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  [spheres, texels].forEach((values, location) => {
    setAttribute(gl, location, 4, new Float32Array(values));
    gl.vertexAttribDivisor(location, 1);
  });
  return { array, count: spheres.length / 4 };
}

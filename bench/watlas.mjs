// @ts-check
// Unwraps a glTF's instances in world space with watlas, and prints the cost as JSON: watlas.mjs SCENE TEXELS_PER_METER
import { NodeIO } from "@gltf-transform/core";
import * as watlas from "watlas";

/**
 * @param {import("@gltf-transform/core").Accessor} accessor
 * @param {number[]} matrix
 * @param {0 | 1} w 1 for points, 0 for normals
 * @returns {Float32Array}
 */
function transformed(accessor, matrix, w) {
  const result = new Float32Array(3 * accessor.getCount());
  for (let i = 0; i < accessor.getCount(); ++i) {
    const [x, y, z] = accessor.getElement(i, [0, 0, 0]);
    const moved = [0, 1, 2].map((k) => matrix[k] * x + matrix[4 + k] * y + matrix[8 + k] * z + matrix[12 + k] * w);
    const size = w ? 1 : Math.hypot(...moved) || 1;
    moved.forEach((value, k) => (result[3 * i + k] = value / size));
  }
  return result;
}

const [file, density] = process.argv.slice(2);
const document = await new NodeIO().read(file);
/** @type {watlas.MeshDecl[]} */
const meshes = [];
for (const node of document.getRoot().listNodes()) {
  for (const primitive of node.getMesh()?.listPrimitives() ?? []) {
    const [positions, normals] = [primitive.getAttribute("POSITION"), primitive.getAttribute("NORMAL")];
    const indices = primitive.getIndices()?.getArray();
    if (!positions) continue;
    meshes.push({
      vertexPositionData: transformed(positions, node.getWorldMatrix(), 1),
      vertexCount: positions.getCount(),
      vertexPositionStride: 12,
      ...(normals && { vertexNormalData: transformed(normals, node.getWorldMatrix(), 0), vertexNormalStride: 12 }),
      ...(indices && { indexData: Uint32Array.from(indices), indexCount: indices.length }),
    });
  }
}

await watlas.Initialize();
const start = performance.now();
const atlas = new watlas.Atlas();
for (const mesh of meshes) atlas.addMesh(mesh);
atlas.generate({}, { texelsPerUnit: Number(density), bilinear: true, padding: 0 });
const seconds = (performance.now() - start) / 1000;
console.log(JSON.stringify({ seconds, texels: atlas.width * atlas.height, charts: atlas.chartCount }));

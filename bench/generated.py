"""Scenes of any size."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from glb import Glb, png, turn
from shapes import Shape, block, join, panel

Points = NDArray[np.float64]
SIDE = 100.0


def add_mesh(glb: Glb, points: Points, indices: NDArray[np.int64], material: int) -> int:
    stored = points.astype("<f4")
    bounds = {"min": stored.min(0).tolist(), "max": stored.max(0).tolist()}
    positions = {"bufferView": glb.view(stored.tobytes()), "componentType": 5126, "count": len(stored), "type": "VEC3"}
    corners = {"bufferView": glb.view(indices.astype("<u4").tobytes()), "componentType": 5125, "count": indices.size}
    primitive = {
        "attributes": {"POSITION": glb.append("accessors", positions | bounds)},
        "indices": glb.append("accessors", corners | {"type": "SCALAR"}),
        "material": material,
    }
    return glb.append("meshes", {"primitives": [primitive]})


def save(path: Path, points: Points, indices: NDArray[np.int64], lamps: int = 0) -> Path:
    glb = Glb()
    glb.node("ground", mesh=add_mesh(glb, points, indices, glb.material("grey", (0.6, 0.6, 0.6))))
    for x, z in np.random.default_rng(1).uniform(0, SIDE, (lamps, 2)):
        glb.light("lamp", "point", (1, 1, 1), 1000 / lamps, (x, 3, z))
    glb.save(path)
    return path


def save_forest(path: Path, trees: int, triangles: int) -> Path:
    """Turned and scaled copies of one crown of loose leaves, about 6 m apart, over level ground."""
    glb, random, side = Glb(), np.random.default_rng(4), 6 * trees**0.5
    square = np.array([(0, 0, 0), (0, 0, side), (side, 0, side), (side, 0, 0)])
    glb.node("ground", mesh=add_mesh(glb, square, np.array([0, 1, 2, 0, 2, 3]), glb.material("soil", (0.4, 0.3, 0.2))))
    ways = random.normal(0, 1, (triangles, 1, 3))
    in_ball = ways / np.linalg.norm(ways, axis=2, keepdims=True) * random.random((triangles, 1, 1)) ** (1 / 3)
    leaves = in_ball * (2, 3, 2) + (0, 5, 0) + random.normal(0, 0.05, (triangles, 3, 3))
    green = glb.material("leaf", (0.2, 0.5, 0.1), doubleSided=True)
    tree = add_mesh(glb, leaves.reshape(-1, 3), np.arange(3 * triangles), green)
    for x, z, yaw, size in random.uniform((0, 0, 0, 0.7), (side, side, 360, 1.3), (trees, 4)):
        extras = {"lightkiln": {"receive_lightmap": False}}
        glb.node("tree", (x, 0, z), mesh=tree, rotation=turn(yaw), scale=[size] * 3, extras=extras)
    glb.save(path)
    return path


def save_hall(path: Path, lamps: int, groups: int = 1) -> Path:
    """A closed hall with 36 pillars and desks. With no lamps, only the downlights in its ceiling's texture light it."""
    glb, side, height = Glb(), 21, 3
    wall = glb.material("wall", (0.7, 0.68, 0.62))
    floor = panel((0, 0, 0), (0, 0, side), (side, 0, 0))
    corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    walls = [panel((x, 0, z), (u - x, 0, w - z), (0, height, 0)) for (x, z), (u, w) in zip(corners, corners[1:])]
    places = [(x, z) for x in range(3, side, 3) for z in range(3, side, 3)]
    pillars = [block((x - 0.2, 0, z - 0.2), (x + 0.2, height, z + 0.2)) for x, z in places]
    glb.add("hall", join(floor, *walls, *pillars), wall)
    desks = [block((x + 0.2, 0.7, z - 0.4), (x + 1.6, 0.75, z + 0.4)) for x, z in places]
    glb.add("desks", join(*desks), glb.material("wood", (0.5, 0.3, 0.15)))

    ceiling = wall
    if not lamps:
        spot = png(32, lambda x, y: (255, 240, 210, 255) if (x - 16) ** 2 + (y - 16) ** 2 < 5 else (0, 0, 0, 255))
        image = glb.append("images", {"bufferView": glb.view(spot), "mimeType": "image/png"})
        texture = {"index": glb.append("textures", {"source": image})}
        ceiling = glb.material("downlights", (0.7, 0.7, 0.7), glow=200, emissiveTexture=texture)
    glb.add("ceiling", panel((0, height, 0), (side, 0, 0), (0, 0, side)), ceiling)
    for x, y, z in np.random.default_rng(5).uniform((0.3, 1, 0.3), (side - 0.3, 2.8, side - 0.3), (lamps, 3)):
        aisle = {"lightkiln": {"group": f"aisle{int(x / side * groups)}"}}
        glb.light("lamp", "point", (1, 0.9, 0.8), 2, (x, y, z), extras=aisle)
    glb.camera("aisle", (1.5, 1.6, 1.5), turn(-125, -10), 60)
    glb.save(path)
    return path


def rooms(side: int = 6) -> Glb:
    """Rooms of 5 m in a square. Each has doors to its neighbours, a lamp, a table, a chair and a crate."""
    glb, size, height, half = Glb(), 5, 2.8, 0.08
    wall = glb.material("wall", (0.7, 0.68, 0.62))
    wood = glb.material("wood", (0.5, 0.3, 0.15))
    whole = side * size
    glb.add("floor", panel((0, 0, 0), (0, 0, whole), (whole, 0, 0)), glb.material("floor", (0.4, 0.38, 0.35)))
    glb.add("ceiling", panel((0, height, 0), (whole, 0, 0), (0, 0, whole)), wall)
    solid = block((-half, 0, 0), (half, height, size))
    posts = block((-half, 0, 0), (half, height, 2)) + block((-half, 0, 3), (half, height, size))
    walls = [glb.mesh("wall", shape, wall) for shape in (solid, posts + block((-half, 2.1, 2), (half, height, 3)))]
    for line in range(side + 1):
        for k in range(side):
            mesh = walls[0 < line < side]
            glb.node(f"wall x{line} {k}", (line * size, 0, k * size), mesh=mesh)
            glb.node(f"wall z{line} {k}", (k * size, 0, line * size), mesh=mesh, rotation=turn(90))

    def on_legs(x: float, y: float, z: float) -> Shape:
        legs = [block((u - 0.025, 0, w - 0.025), (u + 0.025, y, w + 0.025)) for u in (-x, x) for w in (-z, z)]
        return join(block((-x - 0.03, y, -z - 0.03), (x + 0.03, y + 0.04, z + 0.03)), *legs)

    props = {
        "table": glb.mesh("table", on_legs(0.6, 0.72, 0.35), wood),
        "chair": glb.mesh("chair", on_legs(0.2, 0.42, 0.2) + block((-0.23, 0.46, 0.19), (0.23, 0.95, 0.23)), wood),
        "crate": glb.mesh("crate", block((-0.3, 0, -0.3), (0.3, 0.6, 0.3)), glb.material("paint", (0.7, 0.1, 0.08))),
    }
    random = np.random.default_rng(6)
    for x, z in np.ndindex(side, side):
        for (name, mesh), (u, w) in zip(props.items(), [(1.4, 1.3), (1.5, 3.4), (3.8, 3.8)]):
            at = (x * size + u + random.uniform(-0.3, 0.3), 0, z * size + w + random.uniform(-0.3, 0.3))
            glb.node(f"{name} {x} {z}", at, mesh=mesh, rotation=turn(random.uniform(0, 90)))
        glb.light(f"lamp {x} {z}", "point", (1, 0.9, 0.8), 10, (x * size + 2.9, 2.4, z * size + 2.2))
    glb.camera("room", (14.6, 1.6, 10.4), turn(140, -20), 65)
    return glb


def sheet(triangles: int, roughness: float) -> tuple[Points, NDArray[np.int64]]:
    """Rolling hills, 100 m square, with noise of `roughness` times the spacing of their points."""
    n = round((triangles / 2) ** 0.5) + 1
    x, z = np.meshgrid(np.linspace(0, SIDE, n), np.linspace(0, SIDE, n))
    y = 1.5 * np.sin(x / 2) * np.cos(z / 3) + np.random.default_rng(2).normal(0, roughness * SIDE / n, x.shape)
    first = np.arange(n * n).reshape(n, n)[:-1, :-1].reshape(-1, 1)
    return np.stack([x, y, z], -1).reshape(-1, 3), first + np.array([0, n, n + 1, 0, n + 1, 1])


def soup(triangles: int, side: float = SIDE) -> tuple[Points, NDArray[np.int64]]:
    """Loose faces that face any way, with about the area of the square that they lie over."""
    random = np.random.default_rng(3)
    centres = random.uniform((0, 0, 0), (side, 10, side), (triangles, 1, 3))
    corners = centres + random.normal(0, 0.75 * side / triangles**0.5, (triangles, 3, 3))
    return corners.reshape(-1, 3), np.arange(3 * triangles)

#!/usr/bin/env python3
"""Writes the sample scenes: make_scenes.py [FOLDER]"""
import sys
from pathlib import Path

from gallery import write_gallery
from glb import Glb, aim, png, turn
from shapes import Shape, ball, block, join, lathe, panel

WALL, HEIGHT = 0.2, 2.6


def cornell_box() -> Glb:
    glb = Glb()
    white = glb.material("white", (0.73, 0.73, 0.73))
    floor, ceiling = panel((-1, 0, -1), (0, 0, 2), (2, 0, 0)), panel((-1, 2, -1), (2, 0, 0), (0, 0, 2))
    glb.add("room", join(floor, ceiling, panel((-1, 0, -1), (2, 0, 0), (0, 2, 0))), white)
    glb.add("left wall", panel((-1, 0, -1), (0, 2, 0), (0, 0, 2)), glb.material("red", (0.63, 0.06, 0.05)))
    glb.add("right wall", panel((1, 0, -1), (0, 0, 2), (0, 2, 0)), glb.material("green", (0.14, 0.45, 0.09)))
    glb.add("tall block", block((-0.3, 0, -0.3), (0.3, 1.2, 0.3)), white, (-0.33, 0, -0.3), rotation=turn(18))
    glb.add("short block", block((-0.3, 0, -0.3), (0.3, 0.6, 0.3)), white, (0.35, 0, 0.38), rotation=turn(-17))
    glb.add(
        "lamp", panel((-0.24, 1.98, -0.2), (0.48, 0, 0), (0, 0, 0.4)), glb.material("lamp", (1, 0.85, 0.6), glow=17)
    )
    glb.camera("front", (0, 1, 3.8), turn(0), 39)
    return glb


def long_wall(z: float, windows: list[tuple[float, float]]) -> Shape:
    """Runs along X, with an opening from sill to lintel between each pair of x."""
    edges = [-4.0, *(x for window in windows for x in window), 4.0]
    piers = [block((a, 0, z), (b, HEIGHT, z + WALL)) for a, b in zip(edges[::2], edges[1::2])]
    spans = [block((a, low, z), (b, high, z + WALL)) for a, b in windows for low, high in ((0, 0.8), (2.2, HEIGHT))]
    return join(*piers, *spans)


def table(width: float, depth: float, height: float, leg: float) -> Shape:
    x, z = width / 2, depth / 2
    legs = [block((a, 0, b), (a + leg, height - 0.04, b + leg)) for a in (-x, x - leg) for b in (-z, z - leg)]
    return join(block((-x, height - 0.04, -z), (x, height, z)), *legs)


def add_building(glb: Glb) -> None:
    def plank(x: int, y: int) -> list[int]:
        shade = (0.72 if x % 8 == 0 else 1) * (0.9 + 0.03 * (x // 8 * 3 % 4) + 0.01 * ((x * 7 + y // 8) % 3))
        return [int(205 * shade), int(160 * shade), int(115 * shade), 255]

    plaster = glb.material("plaster", (0.82, 0.8, 0.75))
    glb.add(
        "floor", panel((-4.2, 0, -2.2), (0, 0, 4.4), (8.4, 0, 0)), glb.material("planks", (1, 1, 1), png(32, plank))
    )
    ends = [block((x, 0, -2.2), (x + WALL, HEIGHT, 2.2)) for x in (-4.2, 4)]
    glb.add("walls", join(long_wall(2, [(-3.2, -1.9), (-1.2, 0.1), (2, 3.2)]), long_wall(-2.2, []), *ends), plaster)
    glb.add("roof", block((-4.2, HEIGHT, -2.2), (4.2, HEIGHT + WALL, 2.2)), plaster)
    beside_door = [block((1, 0, a), (1.12, HEIGHT, b)) for a, b in ((-2, -0.1), (0.8, 2))]
    glb.add(
        "partition",
        join(*beside_door, block((1, 2.05, -0.1), (1.12, HEIGHT, 0.8))),
        glb.material("sage", (0.45, 0.6, 0.55)),
    )

    paint = glb.material("window paint", (0.85, 0.85, 0.85))
    bars = glb.mesh(
        "window bars",
        block((-0.025, 0.8, 0), (0.025, 2.2, 0.05)) + block((-0.65, 1.6, 0.005), (0.65, 1.65, 0.045)),
        paint,
    )
    for name, x in (("west window", -2.55), ("east window", -0.55)):
        glb.node(name, (x, 0, 2.1), mesh=bars)
    holes = png(16, lambda x, y: [120, 85, 50, 255 if x % 4 == 0 or y % 4 == 0 else 0])
    glb.add(
        "lattice",
        panel((2, 0.8, 2.1), (1.2, 0, 0), (0, 1.4, 0)),
        glb.material("lattice", (1, 1, 1), holes, alphaMode="MASK", doubleSided=True),
    )
    lawn = glb.material("lawn", (0.25, 0.32, 0.15))
    glb.add(
        "lawn", panel((-12, -0.05, -12), (0, 0, 24), (24, 0, 0)), lawn, extras={"lightkiln": {"density_scale": 0.2}}
    )


def add_furniture(glb: Glb) -> None:
    oak, clay = glb.material("oak", (0.45, 0.28, 0.14)), glb.material("clay", (0.75, 0.33, 0.2))
    glb.add("rug", block((-1.2, 0, -0.9), (1.2, 0.004, 0.9)), glb.material("rug", (0.2, 0.3, 0.5)), (-1.4, 0, -0.3))
    glb.add("table", table(1.4, 0.8, 0.75, 0.06), oak, (-1.4, 0, -0.3))
    chair = glb.mesh("chair", table(0.42, 0.42, 0.46, 0.04) + block((-0.21, 0.46, -0.21), (0.21, 0.9, -0.18)), oak)
    for number, (x, z, yaw) in enumerate(((-1.75, -0.9, 0), (-1.05, -0.95, -8), (-0.4, -0.25, -100))):
        glb.node(f"chair {number + 1}", (x, 0, z), mesh=chair, rotation=turn(yaw))
    vase = lathe([(0, 0), (0.06, 0.002), (0.1, 0.08), (0.11, 0.15), (0.07, 0.25), (0.04, 0.3), (0.055, 0.35)])
    glb.add("vase", vase, glb.material("glaze", (0.8, 0.8, 0.7), doubleSided=True), (-1.3, 0.75, -0.3))
    glb.add("ball", ball(0.22), clay, (0.3, 0, 1.1))
    balloon = glb.material("balloon", (0.85, 0.7, 0.25))
    glb.add("balloon", ball(0.2), balloon, (-2.1, 1.15, -1.2), extras={"lightkiln": {"mobility": "movable"}})
    glb.add("sideboard", block((-0.8, 0, 0), (0.8, 0.8, 0.4)), glb.material("cream", (0.75, 0.68, 0.5)), (-0.1, 0, -2))
    glb.add("bed", block((0, 0, 0), (1.4, 0.45, 2)), clay, (2.6, 0, -2))
    glb.add(
        "lamp stand", lathe([(0.15, 0), (0.02, 0.04), (0.015, 0.1), (0.015, 1.35), (0, 1.36)], 12), oak, (1.7, 0, -1.5)
    )
    shade = glb.material("lamp shade", (0.9, 0.75, 0.5), doubleSided=True)
    glb.add("lamp shade", lathe([(0.24, 1.32), (0.15, 1.62)]), shade, (1.7, 0, -1.5))
    glb.light("lamp", "point", (1, 0.72, 0.4), 4, (1.7, 1.46, -1.5))


def house() -> Glb:
    glb = Glb()
    add_building(glb)
    add_furniture(glb)
    glb.light("sun", "directional", (1, 0.93, 0.82), 20, rotation=aim((0.45, -0.6, -0.66)))
    glb.camera("living room", (-3.8, 1.5, 1.2), turn(-68, -10), 55)
    glb.camera("bedroom", (3.8, 1.5, 1.8), turn(28, -10), 60)
    return glb


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    cornell_box().save(folder / "cornell-box.glb")
    house().save(folder / "house.glb")
    write_gallery(folder)

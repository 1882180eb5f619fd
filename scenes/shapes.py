"""Meshes to build scenes from. Metres, +Y up."""
import math
from dataclasses import dataclass, field
from typing import Sequence

Vector = tuple[float, float, float]


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def unit(v: Vector) -> Vector:
    size = math.hypot(*v)
    return (v[0] / size, v[1] / size, v[2] / size)


@dataclass
class Shape:
    positions: list[Vector] = field(default_factory=list)
    normals: list[Vector] = field(default_factory=list)
    uvs: list[tuple[float, float]] = field(default_factory=list)
    indices: list[int] = field(default_factory=list)

    def __add__(self, other: "Shape") -> "Shape":
        shifted = [index + len(self.positions) for index in other.indices]
        return Shape(
            self.positions + other.positions, self.normals + other.normals, self.uvs + other.uvs, self.indices + shifted
        )


def join(*shapes: Shape) -> Shape:
    return sum(shapes, Shape())


def panel(corner: Vector, u: Vector, v: Vector) -> Shape:
    """A parallelogram that faces u x v, with its texture repeating every metre."""
    steps = [(0, 0), (1, 0), (1, 1), (0, 1)]
    points = [
        (corner[0] + a * u[0] + b * v[0], corner[1] + a * u[1] + b * v[1], corner[2] + a * u[2] + b * v[2])
        for a, b in steps
    ]
    return Shape(
        points,
        [unit(cross(u, v))] * 4,
        [(a * math.hypot(*u), b * math.hypot(*v)) for a, b in steps],
        [0, 1, 2, 0, 2, 3],
    )


def block(low: Vector, high: Vector) -> Shape:
    w, h, d = (b - a for a, b in zip(low, high))
    edges: list[Vector] = [(w, 0, 0), (0, h, 0), (0, 0, d)]
    back: list[Vector] = [(-w, 0, 0), (0, -h, 0), (0, 0, -d)]
    return join(*(panel(low, edges[k - 1], edges[k - 2]) + panel(high, back[k - 2], back[k - 1]) for k in range(3)))


def lathe(profile: Sequence[tuple[float, float]], sides: int = 24) -> Shape:
    """A smooth solid round the Y axis, from (radius, height) points that run upwards on its outside."""
    shape = Shape()
    for row, (radius, height) in enumerate(profile):
        below, above = profile[max(row - 1, 0)], profile[min(row + 1, len(profile) - 1)]
        outward, upward = above[1] - below[1], below[0] - above[0]
        for side in range(sides):
            x, z = math.cos(side * math.tau / sides), -math.sin(side * math.tau / sides)
            shape.positions.append((radius * x, height, radius * z))
            shape.normals.append(
                unit((outward * x, upward, outward * z)) if radius else (0, math.copysign(1, upward), 0)
            )
            shape.uvs.append((side / sides, height))
            here, beside = row * sides + side, row * sides + (side + 1) % sides
            if row and profile[row - 1][0]:
                shape.indices += [here - sides, beside - sides, beside]
            if row and radius:
                shape.indices += [here - sides, beside, here]
    return shape


def ball(radius: float, rows: int = 12) -> Shape:
    """Rests on the origin."""
    angles = [row * math.pi / rows for row in range(rows + 1)]
    return lathe([(round(radius * math.sin(a), 9), radius * (1 - math.cos(a))) for a in angles], 2 * rows)

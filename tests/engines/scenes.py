"""Writes the scenes whose pictures have closed forms: scenes.py FOLDER"""
import sys
from pathlib import Path

from glb import Glb, png, turn
from shapes import Shape, Vector, ball, block, panel

MOVABLE = {"extras": {"lightkiln": {"mobility": "movable"}}}


def finish(glb: Glb, material: int, metallic: float, roughness: float) -> int:
    glb.document["materials"][material]["pbrMetallicRoughness"].update(
        metallicFactor=metallic, roughnessFactor=roughness
    )
    return material


def glowing(glb: Glb, color: Vector) -> int:
    """It reflects nothing, not even at a grazing angle."""
    material = glb.material("glow", (0, 0, 0), emissiveFactor=color)
    glb.document["materials"][material].update(glb.extension("KHR_materials_specular", {"specularFactor": 0}))
    return material


def walls() -> list[Shape]:
    """Of a room of 6 x 3 x 4 m, with the floor last."""
    low, high = (-3, 0, -2), (3, 3, 2)
    return [
        panel(low, (0, 3, 0), (0, 0, 4)),
        panel(low, (6, 0, 0), (0, 3, 0)),
        panel(high, (0, 0, -4), (0, -3, 0)),
        panel(high, (0, -3, 0), (-6, 0, 0)),
        panel(high, (-6, 0, 0), (0, 0, -4)),
        panel(low, (0, 0, 4), (6, 0, 0)),
    ]


def mirror() -> Glb:
    """A turned room, whose floor mirrors its glowing walls."""
    glb = Glb()
    colors: list[Vector] = [(0.8, 0.4, 0.4), (0.4, 0.8, 0.4), (0.4, 0.4, 0.8), (0.8, 0.8, 0.4), (0.6, 0.6, 0.6)]
    materials = [glowing(glb, color) for color in colors] + [finish(glb, glb.material("mirror", (1, 1, 1)), 1, 0)]
    for wall, material in zip(walls(), materials):
        glb.add("wall", wall, material, rotation=turn(30))
    return glb


def furnace() -> Glb:
    """White paint and white metal vanish in an even glow."""
    glb = Glb()
    for wall in walls():
        glb.add("wall", wall, glowing(glb, (0.5, 0.5, 0.5)))
    glb.add("block", block((-1.2, 1, -0.3), (-0.5, 2, 0.3)), finish(glb, glb.material("paint", (1, 1, 1)), 0, 0.6))
    glb.add("ball", ball(0.5), finish(glb, glb.material("metal", (1, 1, 1)), 1, 0.3), (0.6, 1, 0), **MOVABLE)
    return glb


def relief() -> Glb:
    """A floor whose normal map leans it by 45 degrees towards +X."""
    glb = Glb()
    image = glb.append(
        "images", {"bufferView": glb.view(png(2, lambda x, y: [218, 128, 218, 255])), "mimeType": "image/png"}
    )
    normals = {"index": glb.append("textures", {"source": image})}
    matte = glb.extension("KHR_materials_specular", {"specularFactor": 0})
    glb.add(
        "floor",
        panel((-1, 0, 1), (2, 0, 0), (0, 0, -2)),
        glb.material("relief", (1, 1, 1), normalTexture=normals, **matte),
    )
    return glb


def lamp() -> Glb:
    """A lamp in the open, over black ground."""
    glb = Glb()
    glb.add("ground", panel((-4, 0, -4), (0, 0, 8), (8, 0, 0)), glb.material("soot", (0, 0, 0)))
    glb.light("lamp", "point", (1, 0.8, 0.6), 8, (0.5, 2, 0))
    return glb


if __name__ == "__main__":
    for make in (mirror, furnace, relief, lamp):
        make().save(Path(sys.argv[1], f"{make.__name__}.glb"))

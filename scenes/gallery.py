"""A gallery at dusk, which uses every kind of light and every setting on a node. gallery.json goes with it."""
import math
from pathlib import Path
from typing import Any

from glb import Glb, Json, aim, png, turn
from shapes import ball, block, join, lathe, panel


def own(**settings: Any) -> Json:
    return {"extras": {"lightkiln": settings}}


def ripples(x: int, y: int) -> list[int]:
    slope = 0.45 * math.sin(x * math.tau / 8)
    return [round(127.5 + 127 * slope), 128, round(127.5 + 127 * math.sqrt(1 - slope * slope)), 255]


def add_hall(glb: Glb) -> None:
    plaster = glb.material("plaster", (0.8, 0.78, 0.74))
    glb.add("floor", panel((-4, 0, -3), (0, 0, 6), (8, 0, 0)), glb.material("slate", (0.35, 0.35, 0.38)))
    walls = [block((-4.2, 0, -3.2), (4.2, 3, -3)), block((-4.2, 0, -3), (-4, 3, 3)), block((4, 0, -3), (4.2, 3, 3))]
    glb.add("walls", join(*walls, block((-4.2, 3, -3.2), (4.2, 3.2, 3))), plaster, **own(sublevel="hall"))
    relief = glb.append("images", {"bufferView": glb.view(png(16, ripples)), "mimeType": "image/png"})
    fluted = glb.material(
        "fluted", (0.8, 0.75, 0.65), normalTexture={"index": glb.append("textures", {"source": relief})}
    )
    glb.add("fluted panel", block((-1.2, 0.6, 0), (1.2, 2.4, 0.05)), fluted, (0, 0, -3), **own(density_scale=2))
    neon = glb.material("neon", (0.2, 0.7, 1), glow=12, **own(group="neon"))
    glb.add("neon strip", block((0, 0.3, -2.6), (0.03, 0.34, 1)), neon, (-3.9, 0, 0), **own(cast_shadows=False))


def add_exhibits(glb: Glb) -> None:
    stone, red = glb.material("stone", (0.7, 0.7, 0.68)), glb.material("lacquer", (0.7, 0.06, 0.04))
    plinth = glb.mesh("plinth", block((-0.3, 0, -0.3), (0.3, 0.9, 0.3)), stone)
    for number, x in enumerate((-2.2, 2.2)):
        glb.node(f"plinth {number + 1}", (x, 0, -1.2), mesh=plinth)
    profile: list[tuple[float, float]] = [
        (0, 0),
        (0.1, 0.002),
        (0.2, 0.2),
        (0.2, 0.35),
        (0.07, 0.55),
        (0.1, 0.65),
        (0, 0.651),
    ]
    for level, sides in enumerate((24, 6)):
        glb.add(f"urn_LOD{level}", lathe(profile, sides), stone, (-2.2, 0.9, -1.2))
    glb.add("orb", ball(0.25), stone, (2.2, 0.9, -1.2), **own(receive_lightmap=False))
    glb.add("bench", block((-0.9, 0, -0.25), (0.9, 0.42, 0.25)), red, (0, 0, -0.6), **own(contribute_bounces=False))
    cart = own(mobility="movable", proxy_volume="local", proxy_density=3)
    glb.add("cart", block((-0.6, 0.1, -0.25), (0.6, 0.5, 0.25)), stone, (-2.4, 0, 0.5), rotation=turn(25), **cart)


def add_lights(glb: Glb) -> None:
    warm, down = (1, 0.85, 0.65), aim((0, -1, 0))
    for number, x in enumerate((-0.7, 0.7)):
        profile = own(ies="downlight.ies", group="downlights")
        glb.light(f"downlight {number + 1}", "point", warm, 1, (x, 2.95, -2.6), rotation=down, **profile)
    projector = own(type="spot", outer_angle=22, inner_angle=17, cookie="leaves.png")
    glb.light("projector", "point", (0.9, 1, 0.8), 40, (1, 2.7, 0.8), rotation=aim((3, -1.1, -2)), **projector)
    bulb = own(mobility="stationary", radius=0.12, range=4)
    glb.light("bulb", "point", warm, 3, (1.5, 2.2, -0.6), **bulb)
    glb.light("work light", "point", (1, 1, 1), 50, (0, 2, 1))


def downlight() -> str:
    angles = range(0, 95, 5)
    candela = [20 * math.exp(-((a / 24) ** 2)) + 12 * math.exp(-(((a - 40) / 7) ** 2)) for a in angles]
    header = f"IESNA:LM-63-2002\n[TEST] Made up for this scene\nTILT=NONE\n1 -1 1 {len(angles)} 1 1 2 0 0 0\n1 1 0\n"
    return header + " ".join(map(str, angles)) + "\n0\n" + " ".join(f"{value:.2f}" for value in candela) + "\n"


def leaves(x: int, y: int) -> list[int]:
    gap = math.sin(x * 0.9 + 2 * math.sin(y * 0.45)) * math.sin(y * 0.8 + 1.5 * math.sin(x * 0.35))
    return [255 if gap > 0.1 else 40] * 3 + [255]


def dusk() -> bytes:
    """A Radiance image of 32 x 16: deep blue, with a glow low in one place."""
    rows = b""
    for y in range(16):
        for x in range(32):
            glow = math.exp(-(((x - 16) / 4) ** 2) - ((y - 7) / 1.2) ** 2)
            color = (0.05 + 1.8 * glow, 0.07 + 0.7 * glow, 0.14 + 0.2 * glow) if y < 8 else (0.03, 0.03, 0.03)
            rows += bytes([*(round(128 * value) for value in color), 129])
    return b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16 +X 32\n" + rows


def write_gallery(folder: Path) -> None:
    glb = Glb()
    add_hall(glb)
    add_exhibits(glb)
    add_lights(glb)
    glb.camera("entrance", (0, 1.6, 2.9), turn(0, -4), 52)
    glb.save(folder / "gallery.glb")
    (folder / "downlight.ies").write_text(downlight())
    (folder / "leaves.png").write_bytes(png(32, leaves))
    (folder / "dusk.hdr").write_bytes(dusk())

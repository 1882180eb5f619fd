"""Writes small GLB files."""
import json
import math
import struct
import zlib
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

from shapes import Shape, Vector, cross, unit

Json = dict[str, Any]


def png(size: int, pixel: Callable[[int, int], Sequence[int]]) -> bytes:
    """A square RGBA image, stored without compression so that its bytes do not depend on zlib's version."""

    def chunk(tag: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + tag + data + struct.pack(">I", zlib.crc32(tag + data))

    rows = b"".join(b"\0" + b"".join(bytes(pixel(x, y)) for x in range(size)) for y in range(size))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", size, size, 8, 6, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows, 0)) + chunk(b"IEND", b"")


def turn(yaw: float, pitch: float = 0) -> list[float]:
    """The quaternion that pitches about X, then yaws about Y; in degrees."""
    y, p = math.radians(yaw) / 2, math.radians(pitch) / 2
    parts = (
        math.cos(y) * math.sin(p),
        math.sin(y) * math.cos(p),
        -math.sin(y) * math.sin(p),
        math.cos(y) * math.cos(p),
    )
    return [round(part, 7) for part in parts]


def aim(direction: Vector) -> list[float]:
    """The quaternion that points -Z along `direction`."""
    d = unit(direction)
    parts = (*cross((0, 0, -1), d), 1 - d[2])
    return [round(part / math.hypot(*parts), 7) for part in parts]


class Glb:
    def __init__(self) -> None:
        self.document: Json = {
            "asset": {"version": "2.0", "generator": "lightkiln scenes"},
            "scene": 0,
            "scenes": [{"nodes": []}],
        }
        self.binary = bytearray()

    @classmethod
    def load(cls, path: Path) -> "Glb":
        glb, data = cls(), path.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        glb.document, glb.binary = json.loads(data[20 : 20 + length]), bytearray(data[28 + length :])
        return glb

    def find(self, name: str) -> Json:
        """The first node of that name."""
        return next(node for node in self.document["nodes"] if node.get("name") == name)

    def append(self, collection: str, item: Json) -> int:
        self.document.setdefault(collection, []).append(item)
        return len(self.document[collection]) - 1

    def extension(self, name: str, value: Json) -> Json:
        self.document["extensionsUsed"] = sorted({name, *self.document.get("extensionsUsed", [])})
        return {"extensions": {name: value}}

    def view(self, data: bytes) -> int:
        index = self.append("bufferViews", {"buffer": 0, "byteOffset": len(self.binary), "byteLength": len(data)})
        self.binary += data + bytes(-len(data) % 4)
        return index

    def vectors(self, rows: Sequence[Sequence[float]]) -> int:
        # A binary grid is exact in float, and hides the last bits of sine and cosine, which vary between machines.
        columns = [[round(x * 65536) / 65536 for x in column] for column in zip(*rows)]
        data = struct.pack(f"<{len(rows) * len(columns)}f", *(x for row in zip(*columns) for x in row))
        bounds = {"min": [min(column) for column in columns], "max": [max(column) for column in columns]}
        shape = {"componentType": 5126, "count": len(rows), "type": f"VEC{len(columns)}"}
        return self.append("accessors", {"bufferView": self.view(data), **shape, **bounds})

    def material(self, name: str, color: Vector, image: Optional[bytes] = None, glow: float = 0, **fields: Any) -> int:
        surface: Json = {"baseColorFactor": [*color, 1], "metallicFactor": 0}
        if image:
            source = self.append("images", {"bufferView": self.view(image), "mimeType": "image/png"})
            surface["baseColorTexture"] = {"index": self.append("textures", {"source": source})}
        if glow:
            fields |= {
                "emissiveFactor": color,
                **self.extension("KHR_materials_emissive_strength", {"emissiveStrength": glow}),
            }
        return self.append("materials", {"name": name, "pbrMetallicRoughness": surface, **fields})

    def mesh(self, name: str, shape: Shape, material: int) -> int:
        attributes = {
            "POSITION": self.vectors(shape.positions),
            "NORMAL": self.vectors(shape.normals),
            "TEXCOORD_0": self.vectors(shape.uvs),
        }
        view = self.view(struct.pack(f"<{len(shape.indices)}I", *shape.indices))
        indices = self.append(
            "accessors", {"bufferView": view, "componentType": 5125, "count": len(shape.indices), "type": "SCALAR"}
        )
        return self.append(
            "meshes",
            {"name": name, "primitives": [{"attributes": attributes, "indices": indices, "material": material}]},
        )

    def node(self, name: str, at: Vector = (0, 0, 0), **fields: Any) -> None:
        self.document["scenes"][0]["nodes"].append(self.append("nodes", {"name": name, "translation": at, **fields}))

    def add(self, name: str, shape: Shape, material: int, at: Vector = (0, 0, 0), **fields: Any) -> None:
        self.node(name, at, mesh=self.mesh(name, shape, material), **fields)

    def light(
        self, name: str, kind: str, color: Vector, intensity: float, at: Vector = (0, 0, 0), **fields: Any
    ) -> None:
        lights = self.document.setdefault("extensions", {"KHR_lights_punctual": {"lights": []}})["KHR_lights_punctual"][
            "lights"
        ]
        lights.append({"name": name, "type": kind, "color": color, "intensity": intensity})
        self.node(name, at, **self.extension("KHR_lights_punctual", {"light": len(lights) - 1}), **fields)

    def camera(self, name: str, at: Vector, rotation: list[float], degrees: float) -> None:
        lens = {"yfov": round(math.radians(degrees), 6), "znear": 0.05}
        self.node(
            name, at, rotation=rotation, camera=self.append("cameras", {"type": "perspective", "perspective": lens})
        )

    def save(self, path: Path) -> None:
        text = json.dumps(
            {**self.document, "buffers": [{"byteLength": len(self.binary)}]}, separators=(",", ":")
        ).encode()
        text += b" " * (-len(text) % 4)
        chunks = (
            struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self.binary), b"BIN") + self.binary
        )
        path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)

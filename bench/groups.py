"""The default bake with four light groups, against the same lights as one: groups.py [OTHER_BINARY]"""
import json
import sys
import tempfile
from pathlib import Path
from typing import Any

from baking import LIGHTKILN, ROOT, bake
from generated import save_hall

READING_LAMP = {"type": "point", "position": [-1.5, 2.2, 0.5], "intensity": 0.3, "radius": 0.05}


def house_config(apart: bool) -> dict[str, Any]:
    """Sun, sky, a lamp, and a dim one."""
    lights: dict[str, dict[str, Any]] = {"sun": {}, "lamp": {}, "reading": READING_LAMP}
    return {
        "sky": [1, 1.3, 1.8],
        "lights": {name: light | {"group": name if apart else "default"} for name, light in lights.items()},
    }


def main() -> None:
    print("| Scene | Binary | Seconds as one | As four | Ratio |")
    print("|---" * 5 + "|")
    for binary in [LIGHTKILN, *sys.argv[1:]]:
        seconds: dict[str, list[float]] = {"House": [], "Hall of 500 lamps": []}
        for groups in (1, 4):
            with tempfile.TemporaryDirectory() as scratch:
                config = Path(scratch, "house.json")
                config.write_text(json.dumps(house_config(groups > 1)))
                scenes: list[tuple[Path, list[str]]] = [
                    (ROOT / "scenes" / "house.glb", [f"--config={config}"]),
                    (save_hall(Path(scratch, "hall.glb"), 500, groups), []),
                ]
                for times, (scene, options) in zip(seconds.values(), scenes):
                    times.append(bake(scratch, scene, "--volume", "--backend=cpu", *options, binary=binary).seconds)
        for name, (one, four) in seconds.items():
            print(f"| {name} | {binary} | {one:.1f} | {four:.1f} | {four / one:.2f} |", flush=True)


if __name__ == "__main__":
    main()

"""Time and memory for forests of one tree, which has no lightmap: forest.py [OPTION...]"""
import sys
import tempfile
from pathlib import Path

from baking import bake
from generated import save_forest

TREE_TRIANGLES = 20_000


def main() -> None:
    print("| Trees | Triangles | CPU seconds | Peak MB |")
    print("|---" * 4 + "|")
    for trees in (100, 1_000, 10_000):
        with tempfile.TemporaryDirectory() as scratch:
            scene = save_forest(Path(scratch) / "forest.glb", trees, TREE_TRIANGLES)
            run = bake(scratch, scene, "--volume", *sys.argv[1:])
        sizes = f"{trees:,} | {trees * TREE_TRIANGLES / 1e6:.0f} M"
        print(f"| {sizes} | {run.seconds * run.busy_cores:.1f} | {run.peak_megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()

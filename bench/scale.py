"""How time and memory grow with triangles, texels and lights, on generated scenes: scale.py [OPTION...]"""
import sys
import tempfile
from pathlib import Path

from baking import bake
from generated import SIDE, save, sheet, soup

JOBS = [
    ("hills", 300_000, 1_000_000, 100),
    ("hills", 3_000_000, 1_000_000, 100),
    ("hills", 300_000, 10_000_000, 100),
    ("hills", 300_000, 1_000_000, 10_000),
    ("hills", 3_000_000, 10_000_000, 100),
    ("noisy sheet", 100_000, 100_000, 0),
    ("noisy sheet", 1_000_000, 1_000_000, 0),
    ("soup", 100_000, 100_000, 0),
    ("soup", 1_000_000, 1_000_000, 0),
    ("wide soup", 1_000_000, 1_000_000, 0),
]


def main() -> None:
    print("| Scene | Triangles | Texels | Lights | Seconds | Of them unwrapping | Peak MB |")
    print("|---" * 7 + "|")
    for kind, triangles, texels, lamps in JOBS:
        with tempfile.TemporaryDirectory() as scratch:
            side = SIDE * 10**0.5 if kind == "wide soup" else SIDE
            mesh = soup(triangles, side) if "soup" in kind else sheet(triangles, 0.5 if kind == "noisy sheet" else 0)
            scene = save(Path(scratch) / "scene.glb", *mesh, lamps)
            density = 0.97 * texels**0.5 / side
            options = ["--backend=cpu", "--samples=8", "--bounces=2", "--sky=1,1,1", f"--texels-per-meter={density}"]
            run = bake(scratch, scene, *options, *sys.argv[1:])
        counts, unwrap = run.manifest["counts"], run.manifest["seconds"]["unwrap"]
        sizes = f"{counts['triangles'] / 1e6:.1f} M | {counts['texels'] / 1e6:.1f} M | {lamps:,}"
        print(f"| {kind} | {sizes} | {run.seconds:.1f} | {unwrap:.2f} | {run.peak_megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()

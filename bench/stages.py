"""The time of each stage of a bake on both backends, from the quickest of three: stages.py [SCENE [OPTION...]]"""
import sys
import tempfile
from pathlib import Path

from baking import ROOT, bake


def main() -> None:
    scene, *options = sys.argv[1:] or [str(ROOT / "scenes" / "house.glb"), "--texels-per-meter=16", "--quality=draft"]
    with tempfile.TemporaryDirectory() as scratch:
        for backend in ("cpu", "vulkan"):
            runs = [bake(scratch, Path(scene), f"--backend={backend}", *options) for _ in range(3)]
            best = min(runs, key=lambda run: run.seconds)
            rays = best.manifest["counts"]["rays"] / 1e6
            print(f"{backend}: {best.seconds:.2f} s, {best.busy_cores:.2f} cores busy, {rays:.1f} million rays")
            for stage, seconds in best.manifest["seconds"].items():
                print(f"  {stage:10}{seconds:7.2f} s")


if __name__ == "__main__":
    main()

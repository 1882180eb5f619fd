"""Unwrapping and packing against watlas (xatlas as WebAssembly), on one thread: unwrap.py [SCENE.glb DENSITY]"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from baking import ROOT, bake


def main() -> None:
    scene, density = sys.argv[1:] or [str(ROOT / "scenes" / "house.glb"), "32"]
    options = ["--backend=cpu", "--threads=1", "--samples=1", "--bounces=0", "--atlas-size=8192"]
    with tempfile.TemporaryDirectory() as scratch:
        ours = bake(scratch, Path(scene), f"--texels-per-meter={density}", *options).manifest
    peer = json.loads(subprocess.check_output(["node", str(ROOT / "bench" / "watlas.mjs"), scene, density]))
    texels, seconds = sum(page["width"] * page["height"] for page in ours["lightmaps"]), ours["seconds"]["unwrap"]
    print(f"watlas     {peer['seconds']:6.2f} s {peer['texels']:10,} texels {peer['charts']:7,} charts")
    print(f"lightkiln  {seconds:6.2f} s {texels:10,} texels {ours['counts']['charts']:7,} charts")
    print(f"{peer['seconds'] / seconds:.0f}x as fast")


if __name__ == "__main__":
    main()

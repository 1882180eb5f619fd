"""The work that every shard repeats, and the speed-up that follows: shards.py [SCENE [OPTION...]]

The shards run one after another. N machines then take a shard's repeated work, 1 / N of the shared work times the
slowest shard's excess over the mean, and the merge.
"""
import sys
import tempfile
import time
from pathlib import Path

from baking import ROOT, bake, output_of

SHARDS = 8


def main() -> None:
    scene, *options = sys.argv[1:] or [str(ROOT / "scenes" / "house.glb"), "--quality=final"]
    with tempfile.TemporaryDirectory() as scratch:
        whole = bake(scratch, Path(scene), "--volume", *options).seconds
        parts = [bake(scratch, Path(scene), "--volume", f"--shard={i}/{SHARDS}", *options) for i in range(SHARDS)]
        start = time.perf_counter()
        output_of("merge", *(part.folder for part in parts), "-o", Path(scratch, "merged"))
        merge = time.perf_counter() - start
    own = [part.manifest["tile_seconds"] for part in parts]
    repeated = sum(part.seconds for part in parts) / SHARDS - sum(own) / SHARDS
    print(f"One machine: {whole:.1f} s")
    print(f"Every shard repeats {repeated:.1f} s ({repeated / whole:.1%}); the merge takes {merge:.1f} s")
    for machines in (SHARDS, 64):
        print(f"{machines} machines: {whole / (repeated + max(own) * SHARDS / machines + merge):.1f}x")


if __name__ == "__main__":
    main()

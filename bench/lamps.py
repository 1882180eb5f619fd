"""The default bake of a hall under many lamps, and under an emissive texture: lamps.py [OTHER_BINARY]

An error is that of a picture against a path-traced one, and includes the reference's own noise.
"""
import json
import sys
import tempfile
from pathlib import Path

from baking import LIGHTKILN, bake, output_of
from generated import save_hall

HALLS = {"500 lamps": 500, "441 downlights in a texture": 0}
SIZE = ["--width=48", "--height=27", "--antialias=4"]
REFERENCE_SAMPLES = 4096


def main() -> None:
    print("| Light | Binary | Seconds | Mean relative error, % |")
    print("|---" * 4 + "|")
    for name, lamps in HALLS.items():
        with tempfile.TemporaryDirectory() as scratch:
            scene = save_hall(Path(scratch, "hall.glb"), lamps)
            picture, reference = Path(scratch, "a.exr"), Path(scratch, "b.exr")
            for binary in [LIGHTKILN, *sys.argv[1:]]:
                run = bake(scratch, scene, "--volume", "--backend=cpu", binary=binary)
                if not reference.exists():
                    traced = ["--view=reference", f"--samples={REFERENCE_SAMPLES}"]
                    output_of("render", run.folder, "-o", reference, *SIZE, *traced)
                output_of("render", run.folder, "-o", picture, *SIZE)
                error = json.loads(output_of("compare", picture, reference, "--json"))["relative_error"]
                print(f"| {name} | {binary} | {run.seconds:.1f} | {100 * error:.1f} |", flush=True)


if __name__ == "__main__":
    main()

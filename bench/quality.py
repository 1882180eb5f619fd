"""Pictures of each quality preset against path-traced ones, on the project's scenes: quality.py [OPTION...]

An error includes the reference's own noise.
"""
import json
import sys
import tempfile
from pathlib import Path

from baking import ROOT, bake, output_of

VIEWS = {"cornell-box": ["front"], "house": ["living room", "bedroom"]}
PRESETS = ["draft", "standard", "final"]
SIZE = ["--width=64", "--height=36", "--antialias=4"]
REFERENCE_SAMPLES = 16384


def main() -> None:
    options = ["--volume", "--texels-per-meter=32", *sys.argv[1:]]
    print("| View | Quality | Seconds | Mean relative error, % | FLIP |")
    print("|---" * 5 + "|")
    for name, cameras in VIEWS.items():
        with tempfile.TemporaryDirectory() as scratch:
            scene, picture, reference = ROOT / "scenes" / f"{name}.glb", Path(scratch, "a.exr"), Path(scratch, "b.exr")
            runs = [bake(scratch, scene, f"--quality={preset}", *options) for preset in PRESETS]
            for camera in cameras:
                view = [f"--camera={camera}", *SIZE]
                traced = ["--view=reference", f"--samples={REFERENCE_SAMPLES}"]
                output_of("render", runs[-1].folder, "-o", reference, *view, *traced)
                for preset, run in zip(PRESETS, runs):
                    output_of("render", run.folder, "-o", picture, *view)
                    result = json.loads(output_of("compare", picture, reference, "--json"))
                    errors = f"{100 * result['relative_error']:.1f} | {result['flip']:.3f}"
                    print(f"| {name}, {camera} | `{preset}` | {run.seconds:.1f} | {errors} |", flush=True)


if __name__ == "__main__":
    main()

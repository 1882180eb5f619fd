"""Error against time for lightkiln and Blender Cycles on the project's scenes: cycles.py [PLOT.png]

Both bake the same atlas. lightkiln's time is its whole process, and Cycles' its bake step alone. The reference is
lightkiln's unbiased path tracer; the benchmark stops if Cycles disagrees with it on the amount of light.
Debian's Cycles has no denoiser, so lightkiln goes without its own.
"""
import json
import subprocess
import sys
import tempfile

import matplotlib.pyplot as plt
import numpy as np
import OpenImageIO as oiio
from matplotlib.ticker import LogLocator
from numpy.typing import NDArray

from baking import ROOT, Bake, bake

Light = NDArray[np.float64]
Curve = list[tuple[float, float]]  # (seconds, error)

BOUNCES = 4
MAX_BIAS = 0.02
SCENES = {"cornell-box": (32, (0.0, 0.0, 0.0)), "house": (10, (2.0, 2.5, 3.5))}  # Texels a metre, and the sky.
CYCLES_SAMPLES = [32, 128, 512]
SERIES = {
    "CPU": (["--backend=cpu", "--no-denoise"], [8, 16, 32, 64, 128, 256]),
    "Vulkan": (["--backend=vulkan", "--no-denoise"], [16, 64, 256]),
}


def read(run: Bake, name: str = "lightmap_0.exr") -> Light:
    return np.array(oiio.ImageBuf(str(run.folder / name)).get_pixels(), float)


class Scorer:
    """Compares lit texels amid smooth light, where it does not matter how a baker treats edges."""

    def __init__(self, reference: Light) -> None:
        total = reference.sum(2)
        around = np.stack([np.roll(total, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)])
        self.scored = (around.min(0) > 1e-3 * total.max()) & (around.max(0) < 1.5 * around.min(0))
        self.wanted = reference[self.scored]

    def error(self, light: Light) -> float:
        return float((abs(light[self.scored] - self.wanted).sum(1) / self.wanted.sum(1)).mean())

    def bias(self, light: Light) -> float:
        return float((light[self.scored].sum(1) / self.wanted.sum(1)).mean() - 1)


def measure(scratch: str, name: str) -> dict[str, Curve]:
    density, sky = SCENES[name]

    def ours(*options: str) -> Bake:
        shared = [f"--texels-per-meter={density}", f"--bounces={BOUNCES}", "--sky=" + ",".join(map(str, sky))]
        # Cycles bakes fronts only, and would find faces that lie back to back in each other's way.
        return bake(scratch, ROOT / "scenes" / f"{name}.glb", "--sides=front", *shared, *options)

    reference = ours("--quality=reference", "--samples=2048", "--seed=1", "--debug-images")
    # Before dilation, so that what no surface covers is black.
    scorer = Scorer(read(reference, "debug_noisy_0.exr"))
    job: dict[str, object] = {
        "scene": str(reference.folder / "scene.glb"),
        "folder": scratch,
        "samples": CYCLES_SAMPLES,
    }
    job |= {"bounces": BOUNCES, "sky": sky, **reference.manifest["lightmaps"][0]}
    blender = ["blender", "--background", "--python-exit-code", "1", "--python", str(ROOT / "bench" / "in_blender.py")]
    subprocess.run([*blender, "--", json.dumps(job)], check=True, stdout=subprocess.DEVNULL)
    stored = [np.load(f"{scratch}/cycles_{samples}.npz") for samples in CYCLES_SAMPLES]
    bias = scorer.bias(stored[-1]["light"])
    if abs(bias) > MAX_BIAS:
        sys.exit(f"{name}: Cycles' light is {bias:+.1%} off the reference, so its error is not just noise")
    print(f"{name}: Cycles' light is {bias:+.1%} off the reference")
    curves = {"Cycles": [(float(run["seconds"]), scorer.error(run["light"])) for run in stored]}
    for label, (options, counts) in SERIES.items():
        runs = [ours(f"--samples={samples}", *options) for samples in counts]
        curves[label] = [(run.seconds, scorer.error(read(run))) for run in runs]
    return curves


def main() -> None:
    figure, panels = plt.subplots(1, len(SCENES), figsize=(10, 4), layout="constrained")
    for name, panel in zip(SCENES, panels):
        with tempfile.TemporaryDirectory() as scratch:
            curves = measure(scratch, name)
        peer_seconds, peer_error = curves["Cycles"][-1]
        print(f"{name}: Cycles takes {peer_seconds:.1f} s for an error of {peer_error:.1%}")
        for label, curve in curves.items():
            panel.loglog([seconds for seconds, _ in curve], [100 * error for _, error in curve], "o-", label=label)
            reached = [seconds for seconds, error in curve if error <= peer_error]
            if label != "Cycles":
                print(
                    f"  {label}: "
                    + (f"{reached[0]:.2f} s, {peer_seconds / reached[0]:.1f}x" if reached else "not reached")
                )
        panel.set(title=name, xlabel="seconds", ylabel="mean relative error, %")
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
        panel.minorticks_off()
        panel.grid(which="both", alpha=0.3)
    panels[-1].legend(loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else ROOT / "build" / "error-against-time.png", dpi=90)


if __name__ == "__main__":
    main()
